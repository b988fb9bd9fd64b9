"""Who may open a view, and whose rows they see. A view that names no roles is closed to all."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, update_wrapper
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet

from sap.registry.models import Participant, Party, Tso
from sap.web.models import Membership
from sap.web.roles import ADMINISTRATOR, AUDITOR, NOBODY, OFFICE, READERS, STRANGER, Roles

View = TypeVar("View", bound=Callable[..., Any])
Row = TypeVar("Row", bound=Model)
SAFE_METHODS = ("GET", "HEAD", "OPTIONS")


@dataclass(frozen=True)
class Permit:
    read: Roles = NOBODY
    write: Roles = NOBODY

    def admits(self, user: Any, method: str | None = "GET") -> bool:
        return has_role(user, self.read if method in SAFE_METHODS else self.write)


def allow(roles: Roles, *, write: Roles | None = None) -> Callable[[View], View]:
    """Opens a view to these roles. Unless `write` says otherwise, all of them but the auditor may also post."""

    def mark(view: View) -> View:
        marked: Any = update_wrapper(partial(view), view)  # a copy, so one view can serve two routes with other roles
        marked.permit = Permit(roles, roles - AUDITOR if write is None else write)
        return marked

    return mark


def permit_of(view: Callable[..., Any]) -> Permit:
    return getattr(view, "permit", Permit())


def membership_of(user: Any) -> Membership | None:
    return getattr(user, "membership", None) if user.is_active else None


def roles_of(user: Any) -> Roles:
    """A superuser is administrator, finance and approver in one, but still cannot be their own second person."""
    if membership := membership_of(user):
        return frozenset({membership.role})
    return ADMINISTRATOR | OFFICE if user.is_active and user.is_superuser else STRANGER


def has_role(user: Any, roles: Roles) -> bool:
    return bool(roles_of(user) & roles)


def party_of(user: Any) -> Party | None:
    membership = membership_of(user)
    return (membership.participant or membership.tso) if membership else None


def participant_of(user: Any) -> Participant:
    if isinstance(party := party_of(user), Participant):
        return party
    raise PermissionDenied


def tso_of(user: Any) -> Tso:
    if isinstance(party := party_of(user), Tso):
        return party
    raise PermissionDenied


def visible(rows: QuerySet[Row], user: Any, *, participant: str = "", tso: str = "") -> QuerySet[Row]:
    """All rows for the office and the auditor. For a party, those where the named lookup gives its code."""
    if has_role(user, READERS):
        return rows
    membership = membership_of(user)
    if membership and participant and membership.participant_id:
        return rows.filter(**{participant: membership.participant_id})
    if membership and tso and membership.tso_id:
        return rows.filter(**{tso: membership.tso_id})
    return rows.none()
