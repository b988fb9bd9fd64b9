from django.urls import path

from clearing.publication import api, views
from sap.web.hooks import API, PUBLIC, PUBLIC_MENU, MenuItem, Resource

PUBLIC.add(path("auctions/", views.auctions, name="auctions"))
PUBLIC.add(path("auctions/<str:code>/", views.auction, name="auction"))
PUBLIC.add(path("auctions/<str:code>/constraints/", views.constraints, name="constraints"))
PUBLIC.add(path("auctions/<str:code>/certificate.json", views.certificate, name="certificate"))
PUBLIC.add(path("auctions/<str:code>/<str:border>/<str:from_zone>/", views.result, name="result"))
PUBLIC.add(path("results/", views.results, name="results"))
PUBLIC.add(path("curtailments/", views.curtailments, name="curtailments"))
PUBLIC.add(path("borders/", views.borders, name="borders"))
PUBLIC.add(path("algorithm/", views.algorithm, name="algorithm"))

API.add(Resource("public/auctions", api.PublicAuctions))
API.add(Resource("public/results", api.PublicResults))
API.add(Resource("public/curtailments", api.PublicCurtailments))
API.add(Resource("public/borders", api.PublicBorders))

for order, (title, route, description) in enumerate(
    (
        ("Auctions", "auctions", "The calendar, with each auction's specification."),
        ("Results", "results", "Prices, bid curves, winners, shadow prices and flows."),
        ("Curtailments", "curtailments", "Where and why rights were reduced."),
        ("Borders", "borders", "The kind of right and the cap on compensation."),
        ("Algorithm", "algorithm", "The format of bids, the mathematics and the tie rules."),
    ),
    10,
):
    PUBLIC_MENU.add(MenuItem(title, f"public:{route}", order=order, description=description))
