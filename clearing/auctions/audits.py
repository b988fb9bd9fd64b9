"""Every joint auction's certificate holds, and is about the bids and results that are stored."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef

from clearing.auctions.joint import Certificate
from clearing.auctions.joint.published import direction_of
from clearing.auctions.models import Auction, Cnec, Limit
from clearing.auctions.rules import Bid, award
from clearing.auctions.services.results import admitted_bids, certificate_of, standing_results
from sap.audits import AUDITS, Audit


def certificate_findings() -> Iterator[str]:
    limits, cnecs = (Exists(model.objects.filter(auction=OuterRef("pk"))) for model in (Limit, Cnec))
    for auction in Auction.objects.filter(limits | cnecs, status=Auction.Status.CLEARED):
        from clearing.auctions.joint.checker import check  # brings in numpy

        certificate = certificate_of(auction)
        faults = ["It has no certificate."] if certificate is None else check(certificate)
        if certificate and not faults:
            faults = [*_other_results(auction, certificate), *_other_grid(auction, certificate)]
        yield from (f"{auction}: {fault}" for fault in faults)


def _other_results(auction: Auction, certificate: Certificate) -> Iterator[str]:
    rows, results = {direction_of(row): row for row in certificate["directions"]}, standing_results(auction)
    if rows.keys() != results.keys():
        yield "The certificate and the results name different directions."
        return
    bids, allocations = admitted_bids(auction), list(auction.allocations.all())
    for direction, row in rows.items():
        result = results[direction]
        if [bid[:2] for bid in bids[direction]] != list(zip(row["bid_cents"], row["bid_mw"], strict=True)):
            yield f"{direction}: the stored bids are not those of the certificate."
        won = award([Bid(bidder, direction, price, mw) for price, mw, bidder in bids[direction]], row["whole_mw"])
        stored = {each.participant_id: (each.mw, each.price) for each in allocations if each.direction == direction}
        certified = (row["price_cents"], sum(won.values()), row["returned_mw"])
        if (result.price, result.allocated_mw, result.returned_mw) != certified:
            yield f"{direction}: the stored result is not that of the certificate."
        if stored != {bidder: (mw, row["price_cents"]) for bidder, mw in won.items()}:
            yield f"{direction}: the allocations do not follow from the certificate."


def _other_grid(auction: Auction, certificate: Certificate) -> Iterator[str]:
    directions, hubs = [direction_of(row) for row in certificate["directions"]], certificate["hubs"]
    certified = {
        (each["kind"], "" if each["kind"] == "offer" else each["name"], each["margin_mw"], part)
        for each in certificate["constraints"]
        for part in ([tuple(each["ptdfs"])] if "ptdfs" in each else [directions[member] for member in each["members"]])
    }
    stored = {
        *(("offer", "", offer.mw, offer.direction) for offer in auction.offers.exclude(mw=None)),
        *(("limit", limit.name, limit.mw, limit.direction) for limit in auction.limits.all()),
        *(
            ("cnec", cnec.name, float(cnec.ram), tuple(float(cnec.ptdfs.get(hub, "nan")) for hub in hubs))
            for cnec in auction.cnecs.all()
        ),
    }
    if certified != stored:
        yield "The stored offers, limits and CNECs are not those of the certificate."


AUDITS.add(Audit("Each joint auction's result is proven optimal by its certificate", certificate_findings))
