from django.urls import path

from clearing.exchange import api, views
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PORTAL_MENU, MenuItem, Resource

API.add(Resource("messages", api.Messages))
API.add(path("xml/allocation-results/<str:auction>/", api.AllocationResult.as_view(), name="allocation-result-xml"))
API.add(path("xml/rights/<str:day>/", api.RightsDocument.as_view(), name="rights-document-xml"))

PORTAL.add(path("messages/", views.messages, name="messages"))
PORTAL.add(path("messages/send/", views.send_message, name="send_message"))
PORTAL.add(path("messages/allocation-result/", views.allocation_result, name="allocation_result_xml"))
PORTAL.add(path("messages/rights-document/", views.rights_document, name="choose_rights_document"))
PORTAL.add(path("messages/rights-document/<str:day>/", views.rights_document_of, name="rights_document_xml"))
PORTAL.add(path("messages/<int:number>/", views.message, name="message"))
for name, part in (("acknowledgement", "answer"), ("original", "original")):
    PORTAL.add(path(f"messages/<int:number>/{name}/", views.message_file, {"part": part}, name=f"message_{name}"))
    ADMIN.add(path(f"messages/<int:number>/{name}/", views.archived_file, {"part": part}, name=f"message_{name}"))

PORTAL_MENU.add(MenuItem(views.TITLE, "portal:messages", order=90))
ADMIN_MENU.add(MenuItem(views.TITLE, "admin:exchange_message_changelist", "Auctions", "code", order=90))
