"""The registry's input tables."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import Count

from sap.files.column_types import Choice, Code, Day, Percent, Text
from sap.files.context import Changes, LoadContext, Row, RowError
from sap.files.declarations import TABLES, Column, Table, all_days
from sap.registry.bank_accounts import hold_back_new_accounts
from sap.registry.columns import BORDER, PARTICIPANT, TSO, ZONE, borders_of
from sap.registry.identifiers import BIC, EIC, IBAN, VAT_ID, Country, Email, Names, ShareOfWhole
from sap.registry.models import Border, BorderShare, Holiday, Operator, Participant, TaxRate, Tso, Zone


def company_columns(*optional: str) -> list[Column]:
    types = {
        "name": Text(),
        "eic": EIC,
        "street": Text(),
        "postcode": Text(20),
        "city": Text(),
        "country": Country(),
        "vat_id": VAT_ID,
        "iban": IBAN,
        "bic": BIC,
        "email": Email(),
    }
    return [Column(name, kind, optional=name in optional) for name, kind in types.items()]


def check_withholding(row: Row, context: LoadContext) -> None:
    if row["withholding_percent"] == 100:
        raise RowError("withholding_percent", "Nothing can be grossed up from 100%.", "Give a lower rate.")


def unique_eics(model: type[Participant | Tso | Zone], changes: Changes, context: LoadContext) -> None:
    counted = model.objects.exclude(eic="").order_by().values("eic").annotate(rows=Count("pk"))
    shared = set(counted.filter(rows__gt=1).values_list("eic", flat=True))
    for row in changes.written:
        if row["eic"] in shared:
            context.refuse(row, "eic", f"Another row has the EIC {row['eic']} too.", "Give each its own.")


def check_border(row: Row, context: LoadContext) -> None:
    if row["zone_a_id"] == row["zone_b_id"]:
        raise RowError("zone_b", "A border joins two different zones.", "Correct one of them.")
    if row["loss_percent"] == 100:
        raise RowError("loss_percent", "A link cannot lose all that it carries.", "Give a lower loss.")


def keep_zones(changes: Changes, context: LoadContext) -> None:
    for old, row in changes.changed:
        if {old["zone_a_id"], old["zone_b_id"]} != {row["zone_a_id"], row["zone_b_id"]}:
            context.refuse(row, "zone_a", "A border cannot move to other zones.", "Add a border with another code.")


def check_side(row: Row, context: LoadContext) -> None:
    border = borders_of(context)[row["border_id"]]
    if row["zone_id"] not in (border.zone_a_id, border.zone_b_id):
        remedy = f"Give {border.zone_a_id} or {border.zone_b_id}."
        raise RowError("zone", f"{row['zone_id']} is not a side of {border}.", remedy)


def check_keys_are_whole(changes: Changes, context: LoadContext) -> None:
    totals: dict[tuple[str, date], Fraction] = defaultdict(Fraction)
    for border, valid_from, share in BorderShare.objects.values_list("border_id", "valid_from", "share"):
        totals[border, valid_from] += Fraction(share)
    for row in changes.rows:
        total = totals.pop((row["border_id"], row["valid_from"]), Fraction(1))
        if total != 1:
            shown = round(Decimal(100 * total.numerator) / total.denominator, 10).normalize()
            cause = f"The shares of {row['border_id']} from {row['valid_from']} add up to {shown:f}%, not 100%."
            context.refuse(row, "share", cause, "Correct them (a third is 1/3), and withdraw any row that has gone.")


VAT_PERCENT = Column("vat_percent", Percent(), "The VAT rate on its documents; 0 if empty.", optional=True)
WITHHOLDING = Column("withholding_percent", Percent(), "Tax that it must withhold (HAR 64).", optional=True)

TABLES.add(
    Table(
        "zones",
        "Bidding zones beyond the European ones, which are always known (SAP 40(7)).",
        Zone,
        [
            Column("zone", Code(), key=True, field="code"),
            Column("name", Text(), optional=True),
            Column("eic", EIC, optional=True),
            Column("aliases", Names(), optional=True),
        ],
        after_write=lambda changes, context: unique_eics(Zone, changes, context),
    )
)
TABLES.add(
    Table(
        "operator",
        "The company that runs the platform and issues its documents. One row.",
        Operator,
        company_columns("eic", "bic"),
        before_write=hold_back_new_accounts("operator"),
    )
)
TABLES.add(
    Table(
        "participants",
        "The traders.",
        Participant,
        [
            Column("participant", Code(), key=True, field="code"),
            *company_columns("vat_id", "bic"),
            VAT_PERCENT,
            WITHHOLDING,
            Column("pays_by", Choice(*Participant.PaysBy.values), "`account` if empty (HAR 65(10)).", optional=True),
        ],
        check_row=check_withholding,
        before_write=hold_back_new_accounts("participants"),
        after_write=lambda changes, context: unique_eics(Participant, changes, context),
    )
)
TABLES.add(
    Table(
        "tax_rates",
        "A participant's rates from a date on, in place of those in its own row.",
        TaxRate,
        [
            Column("participant", PARTICIPANT, key=True),
            Column("valid_from", Day(), key=True),
            Column("vat_percent", Percent()),
            WITHHOLDING,
        ],
        check_row=check_withholding,
    )
)
TABLES.add(
    Table(
        "tsos",
        "The grid operators.",
        Tso,
        [
            Column("tso", Code(), key=True, field="code"),
            *company_columns("eic", "street", "postcode", "city", "vat_id", "iban", "bic", "email"),
            VAT_PERCENT,
        ],
        before_write=hold_back_new_accounts("tsos"),
        after_write=lambda changes, context: unique_eics(Tso, changes, context),
    )
)
TABLES.add(
    Table(
        "borders",
        "Allocation borders and the rules that apply on each.",
        Border,
        [
            Column("border", Code(), key=True, field="code"),
            Column("zone_a", ZONE),
            Column("zone_b", ZONE),
            Column("region", Text(64), "Flow-based income is pooled by region.", optional=True),
            Column("right", Choice(*Border.Right.values)),
            Column("day_ahead", Choice(*Border.DayAhead.values), "`implicit` if empty.", optional=True),
            Column("cap", Choice(*Border.Cap.values), "On security compensation (HAR 59)."),
            Column("compensation", Choice(*Border.Compensation.values), "`spread` if empty.", optional=True),
            Column("loss_percent", Percent(), "Only where an annex provides for losses.", optional=True),
            Column("hub_a", Code(), "The virtual hub on the side of zone_a (SAP 40(4)).", optional=True),
            Column("hub_b", Code(), "The virtual hub on the side of zone_b.", optional=True),
        ],
        check_row=check_border,
        before_write=keep_zones,
        affects=all_days,
    )
)
TABLES.add(
    Table(
        "border_shares",
        "Sharing keys. A border's rows of one date make up the whole.",
        BorderShare,
        [
            Column("border", BORDER, key=True),
            Column("valid_from", Day(), key=True),
            Column("tso", TSO, key=True),
            Column("zone", ZONE, "The TSO's side of the border."),
            Column("share", ShareOfWhole()),
        ],
        check_row=check_side,
        after_write=check_keys_are_whole,
        affects=lambda rows: (min(row["valid_from"] for row in rows), date.max),
    )
)
TABLES.add(
    Table(
        "holidays",
        "Days off besides weekends and Luxembourg's public holidays.",
        Holiday,
        [Column("date", Day(), key=True), Column("name", Text(), optional=True)],
    )
)
