from collections.abc import Iterator
from datetime import date

from django.urls import path
from django.utils import timezone

from clearing.rights.api import curtailments as curtailments_api
from clearing.rights.api import rights as rights_api
from clearing.rights.models import CurtailmentRequest
from clearing.rights.services.curtailing import curtailments_concerning
from clearing.rights.services.holdings import pending_transfers
from clearing.rights.views import curtailments, holdings, notices, passing_on
from sap.core.market_time import market_day
from sap.registry.models import Participant, Party
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PORTAL_MENU, PORTAL_TODOS, TODOS, MenuItem, Resource, Todo
from sap.web.model_admin import admin_url
from sap.web.panels import shown

for address, view, name in (
    ("rights/", holdings.holdings, "holdings"),
    ("rights/document/", holdings.daily_rights, "rights_document"),
    ("rights/nominate/", holdings.nominate, "nominate"),
    ("rights/returns/", passing_on.returns, "returns"),
    ("rights/returns/new/", passing_on.new_return, "new_return"),
    ("rights/transfers/", passing_on.transfers, "transfers"),
    ("rights/transfers/new/", passing_on.new_transfer, "new_transfer"),
    ("rights/transfers/<int:pk>/", passing_on.transfer, "transfer"),
    ("rights/transfers/<int:pk>/confirm/", passing_on.confirm_transfer, "confirm_transfer"),
    ("rights/transfers/<int:pk>/decline/", passing_on.decline_transfer, "decline_transfer"),
    ("rights/transfers/<int:pk>/withdraw/", passing_on.withdraw_transfer, "withdraw_transfer"),
    ("rights/notices/", notices.notices, "notices"),
    ("rights/notices/new/", notices.new_notice, "new_notice"),
    ("rights/notices/<int:pk>/remove/", notices.take_down, "remove_notice"),
    ("curtailments/", curtailments.curtailments, "curtailments"),
    ("curtailments/effect/<str:code>/", curtailments.curtailment, "curtailment"),
    ("curtailments/requests/", curtailments.own_requests, "curtailment_requests"),
    ("curtailments/requests/new/", curtailments.new_request, "new_curtailment_request"),
    ("curtailments/requests/<int:pk>/", curtailments.own_request, "curtailment_request"),
    ("curtailments/requests/<int:pk>/event/", curtailments.describe, "describe_event"),
    ("curtailments/requests/<int:pk>/withdraw/", curtailments.withdraw, "withdraw_curtailment_request"),
):
    PORTAL.add(path(address, view, name=name))
ADMIN.add(path("holdings/", holdings.all_holdings, name="holdings"))

API.add(Resource("holdings", rights_api.Holdings))
API.add(Resource("returns", rights_api.Returns))
API.add(Resource("transfers", rights_api.Transfers))
API.add(Resource("transfer-requests", rights_api.TransferRequests))
API.add(Resource("nominations", rights_api.Nominations))
API.add(Resource("rights-documents", rights_api.RightsDocuments))
API.add(Resource("notices", rights_api.Notices))
API.add(Resource("curtailments", curtailments_api.Curtailments))
API.add(Resource("curtailment-requests", curtailments_api.CurtailmentRequests))

PORTAL_MENU.add(MenuItem("Rights", "portal:holdings", order=12))
PORTAL_MENU.add(MenuItem("Curtailments", "portal:curtailments", order=14))
ADMIN_MENU.add(MenuItem("Holdings", "admin:holdings", "Rights", "inventory_2", 0))
for order, (title, model, icon) in enumerate(
    (
        ("Returns", "return", "undo"),
        ("Transfers", "transfer", "move_up"),
        ("Transfer requests", "transferrequest", "handshake"),
        ("Notice board", "notice", "campaign"),
        ("Rights documents", "rightsdocument", "description"),
        ("Nominations", "nomination", "bolt"),
        ("Curtailment requests", "curtailmentrequest", "notification_important"),
        ("Curtailments", "curtailment", "content_cut"),
        ("Curtailed nominations", "curtailednomination", "flash_off"),
        ("Day-ahead shortfalls", "dayaheadshortfall", "trending_down"),
        ("Kept for balancing", "balancingreservation", "balance"),
    ),
    1,
):
    ADMIN_MENU.add(MenuItem(title, f"admin:rights_{model}_changelist", "Rights", icon, order))


@TODOS.add
def curtailments_to_apply(today: date) -> Iterator[Todo]:
    for request in CurtailmentRequest.objects.filter(status=CurtailmentRequest.Status.PENDING):
        text = f"{request.tso_id} asks to curtail {request.direction} to {request.remaining_mw} MW"
        yield Todo(text, admin_url(request), market_day(request.start), urgent=True)


@PORTAL_TODOS.add
def rights_to_attend(party: Party, today: date) -> Iterator[Todo]:
    now = timezone.now()
    if isinstance(party, Participant):
        for transfer in pending_transfers(now).filter(transferee=party):
            text = f"Confirm transfer {transfer} by {shown(transfer.confirm_by)}"
            yield Todo(text, passing_on.transfer_url(transfer), market_day(transfer.confirm_by), urgent=True)
        for cut in curtailments_concerning(party).filter(end__gt=now):
            text = f"See what curtailment {cut} leaves you on {cut.direction}"
            yield Todo(text, curtailments.curtailment_url(cut.code), max(market_day(cut.start), today))
        return
    for request in CurtailmentRequest.objects.filter(tso=party.code):
        if due := request.details_due:
            text = f"Complete the triggering event of {request}"
            yield Todo(text, curtailments.request_url(request), market_day(due), urgent=due < now)
