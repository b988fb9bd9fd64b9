"""Creating logins and their API tokens."""

import secrets
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

from sap.core.digests import sha256
from sap.core.errors import Problem, Refusal
from sap.database.locking import writing
from sap.web.models import ApiToken, Membership


@writing()
def create_login(
    name: str, role: str, *, participant: str | None = None, tso: str | None = None, email: str = ""
) -> User:
    """The login has no password yet."""
    user = User(username=name, email=email)
    user.set_unusable_password()
    try:
        user.full_clean()
        user.save()
        membership = Membership(user=user, role=role, participant_id=participant, tso_id=tso)
        membership.full_clean()
    except ValidationError as error:
        faults = error.message_dict.items()
        raise Refusal(
            Problem(" ".join(texts if field == NON_FIELD_ERRORS else [f"{field}:", *texts])) for field, texts in faults
        ) from None
    membership.save()
    return user


def generate_password(user: User) -> str:
    password = "-".join(secrets.token_hex(3) for _ in range(4))
    user.set_password(password)
    user.save(update_fields=["password"])
    return password


def create_token(user: Any, name: str, now: datetime) -> str:
    """Gives the secret, which cannot be shown again."""
    secret = f"sap_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, name=name, digest=sha256(secret.encode()), created=now)
    return secret


def token_for(secret: bytes) -> ApiToken | None:
    live = ApiToken.objects.filter(revoked=None, user__is_active=True).select_related("user__membership")
    return live.filter(digest=sha256(secret)).first()
