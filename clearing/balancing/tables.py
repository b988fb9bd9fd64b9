"""The inputs of the allocation, and its results as tables."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from clearing.balancing import models
from clearing.balancing.rules.market import DOWN, PRODUCTS, UP, Terms
from clearing.balancing.services import publications
from sap.core.market_time import QUARTER_SECONDS, market_day, stamp
from sap.core.money import grouped
from sap.files.column_types import Amount, Choice, Code, Day, Number, Percent, Text, YesNo
from sap.files.context import LoadContext, Row, RowError
from sap.files.declarations import EXPORTS, TABLES, Column, Export, Table, period_columns
from sap.files.reading.notation import Notation
from sap.registry.columns import TSO, ZONE, direction_columns, find_border, rename_ptdfs

LONGEST_DAY = timedelta(hours=25)
HIGHEST_PRICE = 10**6
MW = Number(places=3, maximum=10**6)
PERIOD = period_columns(QUARTER_SECONDS)
LIMIT = Column(
    "limit_percent",
    Percent(),
    "The part open to reserves. If empty, 10 in market-based allocation and 100 in co-optimisation.",
    optional=True,
)


def reserve_columns(*, key: bool = True) -> tuple[Column, Column]:
    return Column("product", Choice(*PRODUCTS), key=key), Column("activation", Choice(UP, DOWN), key=key)


def check_price(row: Row, context: LoadContext) -> None:
    """HCZCAM 4(3)."""
    dated = context.cached("terms", lambda: list(models.BalancingTerms.objects.order_by("-valid_from")))
    day = market_day(row["start"])
    maximum = next((terms.maximum_price for terms in dated if terms.valid_from <= day), Terms.maximum_price)
    if row["price"] > maximum:
        raise RowError(
            "price",
            f"{grouped(row['price'])} EUR in {row['zone_id']} from {stamp(row['start'])} to {stamp(row['end'])} "
            f"is above the day-ahead maximum of {grouped(maximum)} EUR.",
            "Correct the price, or load the maximum now in force in balancing_terms.",
        )


def check_reserve_bid(row: Row, context: LoadContext) -> None:
    if row["end"] - row["start"] > LONGEST_DAY:
        raise RowError("end", "A reserve bid lasts no more than a day (HCZCAM 4(1)).", "Give one bid for each day.")
    check_price(row, context)


def check_procurement_limit(row: Row, context: LoadContext) -> None:
    if row["greatest_mw"] is not None and row["greatest_mw"] < row["least_mw"]:
        raise RowError("greatest_mw", f"It is below least_mw, {row['least_mw']}.", "Correct one of them.")


def name_zones(row: Row, context: LoadContext) -> None:
    if len(row["ptdfs"]) < 2:
        raise RowError("ptdf_", "A CNEC needs the PTDFs of at least two zones.", "Add columns such as ptdf_AT.")
    rename_ptdfs(row, lambda name: ZONE.parse(name, Notation(), context))


TABLES.add(
    Table(
        "balancing_terms",
        "How balancing capacity is allocated from a date on. Without a row: market-based, up to 4,000 EUR.",
        models.BalancingTerms,
        [
            Column("valid_from", Day(), key=True),
            Column("process", Choice(*models.BalancingTerms.Process.values), "`market_based` if empty.", optional=True),
            Column("maximum_price", Amount(minimum=1, maximum=HIGHEST_PRICE), "Of day-ahead bids.", optional=True),
            Column("separate_activations", YesNo(), "The derogation from HCZCAM 4(8).", optional=True),
        ],
    )
)
TABLES.add(
    Table(
        "day_ahead_capacity",
        "The day-ahead NTC that energy and reserves share. Both directions of a border are needed.",
        models.DayAheadCapacity,
        [*direction_columns(), *PERIOD, Column("mw", MW), LIMIT],
        complete_key=find_border,
    )
)
TABLES.add(
    Table(
        "day_ahead_cnecs",
        "A day-ahead flow-based domain, in place of NTCs between its zones. Its lowest limit is common to all CNECs.",
        models.DayAheadCnec,
        [Column("cnec", Text(), key=True, field="name"), *PERIOD, Column("ram", MW, "MW."), LIMIT],
        prefixed=Column("ptdf_", Number(places=9, minimum=-1, maximum=1), "One for each zone.", field="ptdfs"),
        check_row=name_zones,
        after=["zones"],
    )
)
TABLES.add(
    Table(
        "energy_bids",
        "Day-ahead bid curves: the forecast for market-based allocation, the actual ones to validate or co-optimise.",
        models.EnergyBid,
        [
            Column("zone", ZONE, key=True),
            *PERIOD,
            Column("basis", Choice(*models.EnergyBid.Basis.values), key=True),
            Column("side", Choice(*models.EnergyBid.Side.values), key=True),
            Column("price", Amount(minimum=None, maximum=HIGHEST_PRICE), "EUR/MWh.", key=True),
            Column("mw", MW),
        ],
        check_row=check_price,
        after=["balancing_terms"],
    )
)
TABLES.add(
    Table(
        "reserve_demand",
        "The balancing capacity that each TSO needs.",
        models.ReserveDemand,
        [
            Column("tso", TSO, key=True),
            Column("zone", ZONE, key=True),
            *PERIOD,
            *reserve_columns(),
            Column("mw", MW),
            Column("substitutable", YesNo(), "A better product meets it if cheaper (HCZCAM 6(3)).", optional=True),
        ],
    )
)
TABLES.add(
    Table(
        "reserve_bids",
        "Offers of balancing capacity.",
        models.ReserveBid,
        [
            Column("bid", Code(), key=True, field="code"),
            Column("zone", ZONE),
            *period_columns(QUARTER_SECONDS, key=False),
            *reserve_columns(key=False),
            Column("price", Amount(), "EUR per MW and hour."),
            Column("mw", MW),
            Column("indivisible", YesNo(), "Accepted whole and in all its periods, or not at all.", optional=True),
            Column("link", Code(), "Of the bids with one link, at most one is accepted in a period.", optional=True),
        ],
        check_row=check_reserve_bid,
        after=["balancing_terms"],
    )
)
TABLES.add(
    Table(
        "reserve_sharing",
        "Sharing agreements: zone `to` may count on so much of the reserves that zone `from` holds for itself.",
        models.SharingAgreement,
        [*direction_columns(), *PERIOD, *reserve_columns(), Column("mw", MW)],
        complete_key=find_border,
    )
)
TABLES.add(
    Table(
        "reserve_procurement_limits",
        "The least and greatest balancing capacity to be procured within a zone (HCZCAM 17(3)).",
        models.ProcurementLimit,
        [
            Column("zone", ZONE, key=True),
            *PERIOD,
            *reserve_columns(),
            Column("least_mw", MW, optional=True),
            Column("greatest_mw", MW, optional=True),
        ],
        check_row=check_procurement_limit,
    )
)
TABLES.add(
    Table(
        "reserve_use",
        "How much of the reserved capacity was used, for publication (HCZCAM 26(4)(a)).",
        models.ReserveUse,
        [*direction_columns(), *PERIOD, *reserve_columns(), Column("used_mw", MW)],
        complete_key=find_border,
    )
)


def export(publication: publications.Publication) -> Export:
    def rows() -> Iterator[tuple[Any, ...]]:
        for day in models.BalancingDay.objects.order_by("day"):
            yield from publication.rows(day)

    return Export(publication.name, publication.description, publication.columns, rows)


for each in publications.PUBLICATIONS.values():
    EXPORTS.add(export(each))
