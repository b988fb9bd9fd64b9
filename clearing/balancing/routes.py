from django.urls import path

from clearing.balancing import api, views
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PUBLIC, PUBLIC_MENU, MenuItem, Resource

PUBLIC.add(path("balancing/", views.days, name="balancing"))
PUBLIC.add(path("balancing/<str:text>/", views.day, name="balancing_day"))
PUBLIC.add(path("balancing/<str:text>/<str:name>/", views.table, name="balancing_table"))
ADMIN.add(path("balancing/inputs/", views.inputs, name="balancing_inputs"))
PORTAL.add(path("balancing/bids/", views.accepted_bids, name="accepted_reserve_bids"))
API.add(Resource("balancing-days", api.BalancingDays))
API.add(Resource("accepted-reserve-bids", api.AcceptedBids))

PUBLIC_MENU.add(
    MenuItem("Balancing", "public:balancing", order=70, description="Capacity set aside for reserves, and its prices.")
)
ADMIN_MENU.add(MenuItem("Allocated days", "admin:balancing_balancingday_changelist", "Balancing", "balance", 10))
ADMIN_MENU.add(MenuItem("Bids and demand", "admin:balancing_inputs", "Balancing", "table", 15))
ADMIN_MENU.add(
    MenuItem("Forecast errors", "admin:balancing_forecastvalidation_changelist", "Balancing", "query_stats", 20)
)
