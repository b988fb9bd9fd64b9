"""Allocates a day, and validates its forecast."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Any

from django.db.models import Model

from clearing.balancing import models
from clearing.balancing.models.inputs import MARKET
from clearing.balancing.rules.allocation import Allocation, allocate, unaided_costs
from clearing.balancing.rules.market import Day, Terms, megawatts
from clearing.balancing.rules.outcome import MarketResult, Outcome
from clearing.balancing.rules.validation import Operated, validate
from clearing.balancing.services.inputs import digests, read_day, terms_on
from sap.core.errors import Refusal
from sap.core.market_time import quarter_of, quarter_start, stamp
from sap.database.bulk import insert_rows
from sap.database.locking import writing
from sap.documents.mail.services import notify_party
from sap.files.storing import record_change
from sap.registry.models import DIRECTION, Tso

FORECAST, ACTUAL = models.EnergyBid.Basis.values


def allocate_day(day: date, now: datetime, *, notify: bool = False) -> tuple[models.BalancingDay, bool]:
    """The day's allocation, and whether it is new. The books are not held while the solver works."""
    with writing():
        terms = terms_on(day)
        inputs = read_day(day, terms.terms, ACTUAL if terms.terms.co_optimised else FORECAST)
    fingerprints = digests(inputs)
    if standing := _standing(day, fingerprints):
        return standing, False
    earlier = models.BalancingDay.objects.filter(day=day)
    if not any(demand.kw for demand in inputs.demands) and not earlier.exists():
        raise Refusal(f"No zone has reserve demand on {day}.", "Load reserve_demand, or name another day.")
    allocation = allocate(inputs)
    with writing():
        if standing := _standing(day, fingerprints):
            return standing, False
        version = 1 + sum(earlier.values_list("version", flat=True))
        earlier.delete()
        reserve_surplus = sum(outcome.reserve_surplus for outcome in allocation.outcomes)
        stored = models.BalancingDay.objects.create(
            day=day,
            version=version,
            decided_at=now,
            process=terms.process,
            separate_activations=terms.separate_activations,
            reserve_inputs=fingerprints[0],
            energy_inputs=fingerprints[1],
            demands=_demands(inputs),
            reserve_surplus=reserve_surplus,
            reserve_gain=reserve_surplus - sum(outcome.reserve_surplus for outcome in allocation.unaided),
            energy_gain=sum(each.energy_surplus for each in allocation.outcomes)
            - sum(each.energy_surplus for each in allocation.unaided),
        )
        _store_results(day, allocation, inputs.terms)
        record_change(day, day)  # its congestion income counts towards the borders' caps
        if notify and allocation.notices:
            _send_notices(stored, allocation)
    return stored, True


def validate_day(day: date, now: datetime) -> models.ForecastValidation:
    """Reruns a market-based day on the actual energy bids (HCZCAM 19(3))."""
    with writing():
        allocated = models.BalancingDay.objects.filter(day=day).first()
        if not allocated:
            raise Refusal(f"{day} has not been allocated.", f"Run `sap balancing {day}` first.")
        if allocated.process != models.BalancingTerms.Process.MARKET_BASED:
            raise Refusal(f"{day} was co-optimised on actual bids.", "It has no forecast to validate.")
        actual = read_day(day, terms_on(day).terms, ACTUAL)
        withheld: dict[int, dict[str, int]] = defaultdict(dict)
        for split in models.CapacitySplit.objects.filter(day=allocated):
            withheld[quarter_of(split.start)][split.element] = split.withheld_kw
    changed = Refusal(f"The inputs of {day} have changed since it was allocated.", f"Run `sap balancing {day}` again.")
    if digests(actual)[0] != allocated.reserve_inputs:
        raise changed
    found = validate(actual, Operated(withheld, allocated.reserve_surplus))
    figures = ("error_one", "error_two", "over_kw_quarters", "energy_change", "reserve_change", "cost_of_raises")
    deviations = [
        [stamp(quarter_start(start)), stamp(quarter_start(end)), element, str(megawatts(kw)), str(megawatts(best))]
        for start, end, element, kw, best in found.deviations
    ]
    values = {name: getattr(found, name) for name in (*figures, "potential")} | {"deviations": deviations}
    with writing():
        if not _standing(day, (allocated.reserve_inputs, allocated.energy_inputs)):
            raise changed
        return models.ForecastValidation.objects.update_or_create(
            day=allocated, defaults={**values, "validated_at": now}
        )[0]


def _standing(day: date, fingerprints: tuple[str, str]) -> models.BalancingDay | None:
    reserves, energy = fingerprints
    return models.BalancingDay.objects.filter(day=day, reserve_inputs=reserves, energy_inputs=energy).first()


def _send_notices(day: models.BalancingDay, allocation: Allocation) -> None:
    """To every TSO with demand that day: it is they who notify their regulators (HCZCAM 17(1)(b))."""
    subject, body = f"Balancing capacity for {day}: notices", "\n\n".join(notice.text for notice in allocation.notices)
    for tso in Tso.objects.filter(code__in={tso for tso, *_ in day.demands}):
        notify_party(tso, subject, body, key=f"balancing {day} {day.version}")


def _demands(inputs: Day) -> list[list[Any]]:
    volumes: Counter[tuple[str, ...]] = Counter()
    for demand in inputs.demands:
        volumes[demand.tso, *demand.market] += demand.kw * (demand.end - demand.start)
    return [[*key, volume] for key, volume in sorted(volumes.items()) if volume]


def _store_results(day: date, allocation: Allocation, terms: Terms) -> None:
    unaided = {outcome.start: outcome for outcome in allocation.unaided}

    def store(model: type[Model], names: Sequence[str], rows: Callable[[Outcome], Iterable[Sequence[Any]]]) -> None:
        spans = ((each, (day, quarter_start(each.start), quarter_start(each.end))) for each in allocation.outcomes)
        insert_rows(
            model, ["day_id", "start", "end", *names], ((*span, *r) for each, span in spans for r in rows(each))
        )

    store(
        models.ReservedCapacity,
        [*DIRECTION, "product", "activation", "exchanged_kw", "shared_kw", "price", "provider_price"],
        lambda outcome: ((*each.route.direction, *each.route[1:], *each[1:]) for each in outcome.reservations),
    )
    store(
        models.ZoneResult,
        [*MARKET, *MarketResult._fields[1:], "unaided_cost"],
        lambda outcome: _zone_rows(outcome, unaided[outcome.start], terms),
    )
    store(
        models.CapacitySplit,
        ["element", "capacity_kw", "limit_percent", "withheld_kw", "raised_kw", "energy_value"],
        lambda outcome: (
            (e.element.name, e.element.kw, e.element.limit_percent, e.withheld_kw, e.raised_kw, e.energy_value)
            for e in outcome.elements
        ),
    )
    store(
        models.AcceptedBid,
        [*MARKET, "code", "price", "offered_kw", "accepted_kw"],
        lambda outcome: ((*bid.market, bid.code, bid.price, bid.kw, kw) for bid, kw in outcome.accepted.items()),
    )
    insert_rows(
        models.AllocationNotice,
        ["day_id", "kind", "start", "end", "text"],
        ((day, kind, quarter_start(start), quarter_start(end), text) for kind, start, end, text in allocation.notices),
    )


def _zone_rows(outcome: Outcome, unaided: Outcome, terms: Terms) -> Iterator[tuple[Any, ...]]:
    alone = unaided_costs(unaided, terms)
    results = {result.market: result for result in outcome.markets}
    for market in sorted(results.keys() | alone.keys()):
        result = results.get(market) or MarketResult(market, 0, 0, 0, 0, 0, 0)
        yield *market, *result[1:], alone.get(market, 0)
