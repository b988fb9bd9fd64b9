"""The participant's collateral page and requests, and finance's look ahead."""

from datetime import date, timedelta
from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from sap.documents.wording import in_fours
from sap.registry.models import Operator, Participant
from sap.registry.services import working_days
from sap.web.access import allow, participant_of
from sap.web.lists import list_page
from sap.web.model_admin import admin_url
from sap.web.pages import form_page, panels_page
from sap.web.panels import Col, Figure, Figures, Listing, in_euros, shown
from sap.web.roles import FINANCE, NOBODY, PARTICIPANT, READERS
from settlement.collateral import rules
from settlement.collateral.forms import FORMS, choices_for
from settlement.collateral.models import ChangeRequest
from settlement.collateral.panels import credit_panels
from settlement.collateral.services.credit import current_limits
from settlement.collateral.services.deposits import DEPOSIT_REFERENCE, held_guarantees
from settlement.collateral.services.exposure import exposures
from settlement.collateral.services.incidents import notify_shortfalls
from settlement.collateral.services.requests import make_request
from settlement.payments.screens import Data, today
from settlement.payments.services.advance import coming_billing_month

Kind = ChangeRequest.Kind
LOOK_AHEAD = timedelta(days=90)
ACTIONS = {
    Kind.GUARANTEE: ("Lodge a guarantee", "Send us the signed original too. It counts once we have accepted it."),
    Kind.RENEWAL: ("Renew a guarantee", "Do so at least 4 working days before it expires, and send us the amendment."),
    Kind.RELEASE: ("Decrease a guarantee", "This is possible as far as your credit limit stays at or above zero."),
    Kind.WITHDRAWAL: ("Withdraw cash", "This is possible as far as your credit limit stays at or above zero."),
}


@allow(PARTICIPANT, write=NOBODY)
def collateral(request: HttpRequest) -> HttpResponse:
    operator = Operator.objects.first()
    account = f" to {in_fours(operator.iban)}" if operator else ""
    return panels_page(
        request,
        "Collateral and credit limit",
        credit_panels(request, participant_of(request.user).code, today()),
        intro=f"To deposit cash, transfer it from your registered account{account} with the text {DEPOSIT_REFERENCE}.",
        links=[(title, reverse("portal:collateral_request", args=[kind])) for kind, (title, _) in ACTIONS.items()],
    )


@allow(PARTICIPANT)
def collateral_request(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in ACTIONS:
        raise Http404
    participant, (title, intro) = participant_of(request.user), ACTIONS[Kind(kind)]

    def act(data: Data) -> str:
        made = make_request(ChangeRequest(participant=participant, kind=kind, **data), request.user, timezone.now())
        return f"We have your request, and will answer by {shown(made.answer_by)}."

    initial = {"choices": choices_for(kind, participant.code)}
    back = reverse("portal:collateral")
    return form_page(
        request, title, act, back=back, form=FORMS[Kind(kind)], initial=initial, submit="Send", intro=intro
    )


def credit_url(code: str) -> str:
    return reverse("admin:credit", args=[code])


@allow(READERS, write=NOBODY)
def credit(request: HttpRequest, code: str) -> HttpResponse:
    participant = get_object_or_404(Participant, pk=code)
    measures = f"?participant={code}"
    return panels_page(
        request,
        f"{code} {participant.name}",
        credit_panels(request, code, today()),
        parent=("Exposure", reverse("admin:exposure")),
        links=[
            ("Ledger account", reverse("admin:party_account", args=[participant.ledger_key])),
            ("Suspend", reverse("admin:suspend") + measures),
            ("Terminate", reverse("admin:terminate") + measures),
        ],
    )


class Outlook(NamedTuple):
    participant: str
    name: str
    exposure: rules.Exposure
    credit: rules.CreditLimit


def outlooks(day: date) -> list[Outlook]:
    """Every participant's, the least covered first."""
    calendar, names = working_days(), dict(Participant.objects.values_list("code", "name"))
    ahead, limits = exposures(coming_billing_month(day, calendar), calendar), current_limits(list(names), day)
    rows = (Outlook(code, name, ahead[code], limits[code]) for code, name in names.items())
    return sorted(rows, key=lambda row: (row.exposure.headroom, row.participant))


def _expiring(day: date) -> Listing:
    calendar = working_days()
    columns = [
        Col("Guarantee", "code", link=admin_url),
        Col("Participant", "participant_id", link=lambda row: credit_url(row.participant_id)),
        Col("Bank", "bank"),
        Col("Renew by", lambda row: calendar.after(row.valid_until, -rules.RENEWAL_WORKING_DAYS)),
        Col("Valid until", "valid_until"),
        Col("Undrawn", "undrawn", "money", total=True),
    ]
    rows = held_guarantees().filter(valid_until__lte=day + LOOK_AHEAD).order_by("valid_until", "code")
    title = f"Guarantees that expire within {LOOK_AHEAD.days} days"
    return Listing(title, columns, [row for row in rows if row.undrawn], "None.")


@allow(READERS, write=NOBODY)
def exposure(request: HttpRequest) -> HttpResponse:
    day, calendar = today(), working_days()
    rows, invoice_day = outlooks(day), calendar.invoice_day(coming_billing_month(day, calendar))
    short = [row.exposure.shortfall for row in rows if row.exposure.shortfall]
    held = sum(r.exposure.business_account + r.exposure.guarantees + r.exposure.expiring for r in rows)
    figures = [
        Figure("Next invoice day", shown(invoice_day)),
        Figure("To be secured", in_euros(sum(row.exposure.unpaid + row.exposure.instalments for row in rows))),
        Figure("Collateral held", in_euros(held)),
        Figure("Short", in_euros(sum(short)), f"{len(short)} of {len(rows)} participants"),
    ]
    columns = [
        Col("Participant", "participant", link=lambda row: credit_url(row.participant)),
        Col("Name", "name"),
        Col("Collateral", lambda row: row.exposure.business_account + row.exposure.guarantees, "money", total=True),
        Col("Ends too soon", "exposure.expiring", "money", total=True),
        Col("Unpaid", "exposure.unpaid", "money", total=True),
        Col("Next invoice", "exposure.instalments", "money", total=True),
        Col("Shortfall", lambda row: row.exposure.shortfall or None, "money", total=True),
        Col("Credit limit", "credit.limit", "money"),
    ]
    return list_page(
        request,
        "Exposure",
        rows,
        columns,
        intro="Collateral against what is unpaid and the next instalments with VAT; the least covered first.",
        panels=[Figures(figures), _expiring(day)],
        links=[("Give notice of shortfalls", reverse("admin:notify_shortfalls"))],
    )


@allow(FINANCE)
def give_notice(request: HttpRequest) -> HttpResponse:
    def act(_: Any) -> str:
        count = notify_shortfalls(today())
        return f"{count} notice{'s' * (count != 1)} sent."

    intro = (
        "Each participant that is short, and has had no notice for this invoice day, gets 2 working days to mend it."
    )
    back = reverse("admin:exposure")
    return form_page(request, "Give notice of shortfalls", act, back=back, submit="Send", intro=intro)
