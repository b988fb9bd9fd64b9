"""A change of bank account needs a second person: it is how payments get diverted."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from sap.core.errors import Refusal
from sap.database.locking import writing
from sap.files.context import Changes, LoadContext
from sap.files.declarations import table_named
from sap.files.models import Load
from sap.files.storing import Store
from sap.registry.models import BankAccountChange

Status = BankAccountChange.Status


def hold_back_new_accounts(table: str) -> Callable[[Changes, LoadContext], None]:
    """Loads on the command line have no user, and are the administrator's: they apply at once."""

    def hold_back(changes: Changes, context: LoadContext) -> None:
        for old, row in changes.changed:
            if context.load.user and (old["iban"], old["bic"]) != (row["iban"], row["bic"]):
                code = row.values.get("code", "")
                BankAccountChange.objects.filter(table=table, code=code, status=Status.WAITING).update(
                    status=Status.REJECTED, decided_by=context.load.user, decided_at=context.now
                )
                BankAccountChange.objects.create(
                    table=table,
                    code=code,
                    old_iban=old["iban"],
                    iban=row["iban"],
                    bic=row["bic"],
                    requested_by=context.load.user,
                    requested_at=context.now,
                )
                row.values.update(iban=old["iban"], bic=old["bic"])
                context.notes.append(f"The new bank account of {row['name']} waits for a second person's approval.")

    return hold_back


@writing()
def decide_bank_account(change_id: int, user: Any, now: datetime, *, approve: bool) -> BankAccountChange:
    change = BankAccountChange.objects.get(pk=change_id)
    if change.status != Status.WAITING:
        raise Refusal(f"This change was already {change.status}.")
    if approve and change.requested_by_id == user.pk:
        raise Refusal("You entered this bank account yourself.", "A second person must approve it.")
    if approve:
        table = table_named(change.table)
        company = table.model._default_manager.filter(**({"pk": change.code} if change.code else {}))
        before = company.values("pk", *table.attributes, "source_id", "source_row").first()
        if before is None:
            raise Refusal(f"{change.code} has been withdrawn.", "Reject the change.")
        account = {"iban": change.iban, "bic": change.bic}
        company.update(**account)
        Store(table, LoadContext(Load.objects.create(at=now, user=user))).keep_history([(before, before | account)])
    change.status = Status.APPROVED if approve else Status.REJECTED
    change.decided_by, change.decided_at = user, now
    change.save()
    return change
