"""Small invented files with the layout and the quirks of other people's formats."""

import json

BELGIUM, GERMANY, FRANCE = "10YBE----------2", "10Y1001A1001A82H", "10YFR-RTE------C"


def smard(*rows):
    header = (
        "\ufeffDatum von;Datum bis;Deutschland/Luxemburg [€/MWh] Originalauflösungen;"
        "∅ Anrainer DE/LU [€/MWh] Originalauflösungen;Dänemark 1 [€/MWh] Originalauflösungen"
    )
    return "\n".join([header, *rows])


def entsoe_old(*rows, clock="CET/CEST", currency="EUR", zone="DE-LU"):
    header = f'"MTU ({clock})","Day-ahead Price [{currency}/MWh]","Currency","BZN|{zone}"'
    return "\n".join([header, *(f'"{period}","{price}","{currency if price else ""}"' for period, price in rows)])


def entsoe_new(*rows, clock="CET/CEST"):
    """Each row is a period, a price and, if there is one, a sequence."""
    lines = [
        f"MTU ({clock}),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Period ({clock}),Intraday Price (EUR/MWh)"
    ]
    for period, price, *sequence in rows:
        lines.append(f'"{period}","BZN|DE-LU","{sequence[0] if sequence else "Without Sequence"}","{price}","",""')
    return "\n".join(lines)


def period(start, end, resolution, points):
    """`points` maps positions to their further elements."""
    body = "".join(f"\n<Point><position>{position}</position>{rest}</Point>" for position, rest in points.items())
    interval = f"<timeInterval><start>{start}</start><end>{end}</end></timeInterval>"
    return f"<Period>{interval}<resolution>{resolution}</resolution>{body}</Period>"


def elements(values):
    return "".join(f"\n<{name}>{value}</{name}>" for name, value in values.items() if value is not None)


def price_series(prices, start="2024-05-01T10:00Z", end="2024-05-01T14:00Z", resolution="PT60M", **changes):
    values = {
        "in_Domain.mRID": changes.get("zone", BELGIUM),
        "contract_MarketAgreement.type": changes.get("contract", "A01"),
        "currency_Unit.name": changes.get("currency", "EUR"),
        "price_Measure_Unit.name": changes.get("unit", "MWH"),
        "classificationSequence_AttributeInstanceComponent.position": changes.get("sequence"),
        "curveType": changes.get("curve", "A03"),
    }
    points = {position: f"<price.amount>{price}</price.amount>" for position, price in prices.items()}
    return f"<TimeSeries>{elements(values)}{period(start, end, resolution, points)}</TimeSeries>"


def a44(*series):
    namespace = "urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:3"
    body = f"<type>A44</type>{''.join(series)}"
    return f'<?xml version="1.0"?>\n<Publication_MarketDocument xmlns="{namespace}">{body}</Publication_MarketDocument>'


def jao_results(prices, start="2025-06-01T22:00:00.000+00:00", stop="2025-06-02T22:00:00.000+00:00", **changes):
    results = [{"productHour": hour, "auctionPrice": price, "offeredCapacity": 100} for hour, price in prices.items()]
    auction = {"identification": "D-1", "horizonName": "Daily", "corridorCode": "DE-CH", "cancelled": False}
    return json.dumps([auction | {"marketPeriodStart": start, "marketPeriodStop": stop, "results": results} | changes])


def domain_row(number, time="2025-01-05T23:00:00Z", **changes):
    row = {"id": number, "dateTimeUtc": time, "cneName": "North - South", "direction": "DIRECT", "contName": "Base"}
    return row | {"cnec": True, "ram": 400, "fmax": 900, "ptdf_DE": 0.125, "ptdf_FR": -0.25, "ptdf_CH": None} | changes


def domain_json(*rows, **changes):
    return json.dumps({"data": rows, "totalRowsWithFilter": len(rows)} | changes)


YEAR_2025 = ("2024-12-31T23:00Z", "2025-12-31T23:00Z")
ALLOCATOR, TRADER = "10X-TEST-SAP---F", "99XP01---------D"


def _eic(name, code):
    return f'\n<{name}.mRID codingScheme="A01">{code}</{name}.mRID>'


def _party(name, code, role):
    return _eic(f"{name}_MarketParticipant", code) + elements({f"{name}_MarketParticipant.marketRole.type": role})


def _heading(span, interval_name, sender, receiver):
    interval = f"<start>{span[0]}</start><end>{span[1]}</end>"
    return (
        _party("sender", sender, "A29")
        + _party("receiver", receiver, "A07")
        + elements({"createdDateTime": "2024-12-17T09:00:00Z", interval_name: interval})
        + _eic("domain", GERMANY)
    )


def bid_series(price, mw, auction="DE-FR-Y-2025", span=YEAR_2025, resolution="P1Y", points=(1,), **changes):
    terms = {
        "quantity_Measurement_Unit.name": "MAW",
        "currency_Unit.name": changes.get("currency", "EUR"),
        "price_Measurement_Unit.name": "MWH",
        "divisible": changes.get("divisible", "A01"),
        "blockBid": "A01",
    }
    amounts = dict.fromkeys(points, f"<quantity>{mw}</quantity><price.amount>{price}</price.amount>")
    names = elements({"mRID": f"B{price}", "auction.mRID": auction, "businessType": "A42"})
    zones = _eic("in_Domain", FRANCE) + _eic("out_Domain", GERMANY)
    return f"<Bid_TimeSeries>{names}{zones}{elements(terms)}{period(*span, resolution, amounts)}</Bid_TimeSeries>"


def bid_document(*series, mrid="BIDS-1", revision=1, sender=TRADER, receiver=ALLOCATOR, span=YEAR_2025):
    body = elements({"mRID": mrid, "revisionNumber": revision, "type": "A24"})
    body += _heading(span, "period.timeInterval", sender, receiver) + _party("subject", sender, "A29") + "".join(series)
    return f'<Bid_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:biddocument:7:1">{body}</Bid_MarketDocument>'


FOUR_HOURS = ("2025-01-14T23:00Z", "2025-01-15T03:00Z")


def schedule_series(
    quantities, name="S1", span=FOUR_HOURS, resolution="PT60M", agreement="A04", zones=(GERMANY, FRANCE)
):
    names = {"mRID": name, "version": 1, "businessType": "A03", "product": "8716867000016", "objectAggregation": "A04"}
    points = {position: f"<quantity>{mw}</quantity>" for position, mw in enumerate(quantities, 1)}
    body = elements(names) + _eic("in_Domain", zones[1]) + _eic("out_Domain", zones[0])
    body += elements({"marketAgreement.type": agreement, "measurement_Unit.name": "MAW"})
    return f"<TimeSeries>{body}{period(*span, resolution, points)}</TimeSeries>"


def schedule_document(*series, mrid="SCHEDULE-1", revision=1, sender=TRADER, span=FOUR_HOURS):
    process = {"process.processType": "A12", "process.classificationType": "A01"}
    body = elements({"mRID": mrid, "revisionNumber": revision, "type": "A01"} | process)
    body += _heading(span, "schedule_Time_Period.timeInterval", sender, ALLOCATOR) + "".join(series)
    namespace = "urn:iec62325.351:tc57wg16:451-2:scheduledocument:5:2"
    return f'<Schedule_MarketDocument xmlns="{namespace}">{body}</Schedule_MarketDocument>'
