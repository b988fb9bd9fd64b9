"""What follows when returns, transfers and curtailments are stored, in whichever order they come."""

from datetime import datetime

from clearing.auctions.rules import Band
from clearing.rights.models import Curtailment, Return, Transfer
from clearing.rights.rules.deadlines import transfer_deadline
from clearing.rights.services import letters
from clearing.rights.services.curtailing import is_news, lift_for_others, notify_holders
from clearing.rights.services.holdings import curtailment_meeting, too_late_for
from clearing.rights.services.lapsing import lapse_curtailed_transfers, lapse_returns
from clearing.rights.services.reading import returned_bands, standing_returns
from sap.core.errors import Problem, Refusal
from sap.core.market_time import hour_of, market_day, stamp
from sap.files.context import Changes, LoadContext
from sap.registry.services import restricted_participants


def _obstacle(row: Return | Transfer, parties: set[str], bands: list[Band], at: datetime) -> tuple[str, str] | None:
    if curtailment := curtailment_meeting(row.direction, bands, at):
        return too_late_for(curtailment)
    if barred := sorted(parties & restricted_participants(at)):
        return f"{barred[0]} was suspended at {stamp(at)} (HAR 71(3)).", "Leave the row out."
    return None


def _refuse_too_late(context: LoadContext) -> None:
    """Of this load's returns and transfers, those that give their time can be judged by it."""
    problems: list[Problem] = []
    for row in Return.objects.filter(source__load=context.load).exclude(notified=None):
        assert row.notified
        if row.to_auction.final_offer_known(row.notified):
            cause = f"{row.to_auction} took returns until {stamp(row.to_auction.return_deadline)} (HAR 39(1))."
            problems.append(row.problem(cause, "Leave the row out.", "notified"))
        elif obstacle := _obstacle(row, {row.participant_id}, returned_bands(row), row.notified):
            problems.append(row.problem(*obstacle))
    for transfer in Transfer.objects.filter(source__load=context.load).exclude(accepted=None):
        assert transfer.accepted
        parties = {transfer.transferor_id, transfer.transferee_id}
        bands = [Band(hour_of(transfer.start), hour_of(transfer.end), transfer.mw)]
        if transfer.accepted > (deadline := transfer_deadline(market_day(transfer.start))):
            cause = f"Transfers for that day closed at {stamp(deadline)} (HAR 42(6))."
            problems.append(transfer.problem(cause, "Start it later, or leave the row out.", "accepted"))
        elif obstacle := _obstacle(transfer, parties, bands, transfer.accepted):
            problems.append(transfer.problem(*obstacle))
    context.problems += [problem for problem in problems if problem not in context.problems]


def _lapse_returns(context: LoadContext) -> None:
    for row, curtailment in lapse_returns(standing_returns()):
        context.notes.append(f"The return of {row} lapses, because of curtailment {curtailment} (HAR 57(10)).")
        if is_news(curtailment.end, context.now):
            letters.return_lapsed(row, curtailment)


def returns_written(changes: Changes, context: LoadContext) -> None:
    Return.objects.filter(source__load=context.load).update(status=Return.Status.NOTIFIED)  # a changed one is a new one
    _refuse_too_late(context)
    _lapse_returns(context)


def transfers_written(changes: Changes, context: LoadContext) -> None:
    _refuse_too_late(context)


def curtailments_written(changes: Changes, context: LoadContext) -> None:
    _refuse_too_late(context)
    _lapse_returns(context)
    lapse_curtailed_transfers(context.now)
    news = {values["code"] for values, _ in changes.versions() if is_news(values["end"], context.now)}
    for code in sorted(news):
        curtailment = Curtailment.objects.filter(code=code).first()
        try:
            lift_for_others(code, notify_holders(curtailment) if curtailment else set(), context.load.pk)
        except Refusal as refusal:
            context.notes.append(
                f"The holders were not told of {code}. Mend this, and notify them from its page: {refusal}"
            )
