from settlement.invoicing import rules
from settlement.invoicing.rules import TaxedAmount


def totals(*lines):
    taxed = [TaxedAmount(*line) for line in lines]
    return rules.totals(taxed, rules.vat_groups(taxed))


def test_vat_is_rounded_once_and_not_line_by_line():
    assert totals(("rights", 696_22, "25", "0"), ("rights", 696_22, "25", "0")).charges_vat == 348_11


def test_the_gross_up_bears_vat_but_is_not_payable():
    invoice = totals(("rights", 78_646_10, "10", "20"))
    assert (invoice.gross_up, invoice.charges_vat, invoice.payable) == (19_661_53, 9_830_76, 78_646_10 + 9_830_76)


def test_credits_are_netted_with_their_vat_and_interest_bears_none():
    invoice = totals(("rights", 100_00, "17", "0"), ("ftr", -300_00, "17", "0"), ("interest", 100_00, "17", "0"))
    assert (invoice.credits, invoice.credits_vat, invoice.payable) == (300_00, 51_00, 117_00 - 351_00 + 100_00)


def test_each_rate_has_its_own_vat():
    assert totals(("ftr", -100_03, "17", "0"), ("ftr", -100_03, "16", "0")).credits_vat == 17_01 + 16_00
