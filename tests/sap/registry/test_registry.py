from datetime import date
from fractions import Fraction

import pytest
from django.core.management import call_command

from sap.core.errors import Refusal
from sap.registry.bank_accounts import decide_bank_account
from sap.registry.models import BankAccountChange, Border, Participant, Tso, Zone
from sap.registry.services import keys_in_force
from tests.markets import FIRST_INVOICE, NOW

PARTICIPANTS = (FIRST_INVOICE / "participants.csv").read_text()
SHARES = "border,valid_from,tso,zone,share\n"


@pytest.mark.parametrize(
    ("right", "wrong", "column"),
    [
        ("99XP01---------D", "99XP01---------E", "eic"),
        ("LU31424575", "LU31424576", "vat_id"),
        ("LU6499", "LU6599", "iban"),
    ],
)
def test_check_digits_are_checked(market, right, wrong, column):
    (problem,) = market.try_load(participants=PARTICIPANTS.replace(right, wrong)).problems
    assert (problem.row, problem.column) == (2, column)


def test_shares_must_make_up_the_whole(market):
    market.load_parties()
    with pytest.raises(Refusal, match=r"shares of DE-FR from 2025-07-01 add up to 99.9%"):
        market.load(border_shares=SHARES + "DE-FR,2025-07-01,AMPRION,DE,49.9\nDE-FR,2025-07-01,RTE,FR,50")


def test_a_key_applies_from_its_date(market):
    market.load_parties()
    market.load(border_shares=SHARES + "DE-FR,2025-07-01,AMPRION,DE,1/3\nDE-FR,2025-07-01,RTE,FR,2/3")
    shares = [{s.tso: s.fraction for s in keys_in_force(day)["DE-FR"]} for day in (date(2025, 6, 30), date(2025, 7, 1))]
    assert shares[0]["AMPRION"] == Fraction("0.315")
    assert shares[1] == {"AMPRION": Fraction(1, 3), "RTE": Fraction(2, 3)}


def test_a_direction_must_name_its_border_where_two_join_the_zones(market):
    market.load_parties()
    market.load(borders="border,zone_a,zone_b,right,cap\nDE-FR-2,DE,FR,PTR,none")
    with pytest.raises(Refusal, match="column border: DE-FR and DE-FR-2 both join"):
        market.load(daily_prices="from,to,start,end,price\nDE,FR,2025-01-01,2025-01-02,1")


def test_the_starter_tables_load(market, tmp_path):
    call_command("starter", tmp_path / "europe")
    market.load_paths(tmp_path / "europe")
    assert (Zone.objects.count(), Tso.objects.count(), Border.objects.count()) == (30, 28, 36)
    assert Border.objects.get(pk="HR-RS").compensation == "auction_price"
    with pytest.raises(Refusal, match="already holds"):
        call_command("starter", tmp_path / "europe")


def test_a_new_bank_account_waits_for_a_second_person(market, django_user_model):
    first, second = (django_user_model.objects.create(username=name) for name in ("first", "second"))
    old, new = "LU649999278225504239", "LU409992127281798576"
    market.load_parties()
    market.load(participants=PARTICIPANTS.replace(old, new), user=first)
    change = BankAccountChange.objects.get()
    with pytest.raises(Refusal, match="second person"):
        decide_bank_account(change.pk, first, NOW, approve=True)
    assert Participant.objects.get(pk="P01").iban == old
    decide_bank_account(change.pk, second, NOW, approve=True)
    assert Participant.objects.get(pk="P01").iban == new
