"""Booking collateral as it is received."""

from datetime import date

from sap.core.money import Cents
from sap.ledger.models import Account
from sap.ledger.services import Leg, NewEntry, post
from sap.registry.models import Participant, party_key
from settlement.collateral.models import Collateral


def collateral_legs(collateral: Collateral, amount: Cents) -> list[Leg]:
    party = party_key(Participant.ROLE, collateral.participant_id)
    if collateral.form == Collateral.Form.CASH:
        return [Leg(Account.BANK, amount), Leg(Account.BUSINESS_ACCOUNT, -amount, party)]
    return [Leg(Account.GUARANTEES, amount, party), Leg(Account.GUARANTEES_CONTRA, -amount, party)]


def receive_collateral(day: date) -> None:
    arrived = Collateral.objects.filter(booked=False, received__lte=day)
    if rows := list(arrived):
        post(NewEntry(f"collateral {c}", day, f"Collateral {c} received", collateral_legs(c, c.amount)) for c in rows)
        arrived.update(booked=True)
