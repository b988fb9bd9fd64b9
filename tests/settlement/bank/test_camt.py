import os
from pathlib import Path

import pytest

from sap.core.errors import Refusal
from sap.files.loader import load_files
from sap.files.sheets import Blob
from settlement.bank.camt import is_statement, read_statements

OWN, THEIRS = "LU409992127281798576", "DE89370400440532013000"


def balance(kind, amount, side="<CdtDbtInd>CRDT</CdtDbtInd>"):
    head = f"<Tp><CdOrPrtry><Cd>{kind}</Cd></CdOrPrtry></Tp>"
    return f'<Bal>{head}<Amt Ccy="EUR">{amount}</Amt>{side}<Dt><Dt>2025-01-20</Dt></Dt></Bal>'


def entry(amount, side="CRDT", more="", parts=()):
    details = "".join(f"<TxDtls>{part}</TxDtls>" for part in parts)
    return (
        f'<Ntry><Amt Ccy="EUR">{amount}</Amt><CdtDbtInd>{side}</CdtDbtInd>{more}<NtryDtls>{details}</NtryDtls></Ntry>'
    )


def blob(*entries, balances=None, version="02"):
    balances = balances or balance("PRCD", "10.00") + balance("CLBD", "15.00")
    statement = f"<Stmt><Id>7</Id><Acct><Id><IBAN>{OWN}</IBAN></Id></Acct>{balances}{''.join(entries)}</Stmt>"
    space = f"urn:iso:std:iso:20022:tech:xsd:camt.053.001.{version}"
    return Blob("s.xml", f'<Document xmlns="{space}"><BkToCstmrStmt>{statement}</BkToCstmrStmt></Document>'.encode())


def read(*entries, **options):
    (statement,) = read_statements(blob(*entries, **options))
    return statement


def test_a_batch_is_split_by_its_parts_own_amounts_and_signs():
    parts = (
        '<AmtDtls><TxAmt><Amt Ccy="EUR">4.5</Amt></TxAmt></AmtDtls><RmtInf><Ustrd>a</Ustrd><Ustrd>b</Ustrd></RmtInf>',
        '<Amt Ccy="EUR">01.50</Amt><RmtInf><Strd><CdtrRefInf><Ref>RF1</Ref></CdtrRefInf></Strd></RmtInf>',
        '<Amt Ccy="EUR">1.00</Amt><CdtDbtInd>DBIT</CdtDbtInd>',
    )
    statement = read(entry("5.00", parts=parts), version="04")
    assert [(line.amount, line.text) for line in statement.movements] == [(450, "a b"), (150, "RF1"), (-100, "")]
    assert (statement.entries, statement.reached) == (1, statement.closing)


@pytest.mark.parametrize("second", ['<Amt Ccy="EUR">2.00</Amt>', '<Amt Ccy="USD">1.00</Amt>', ""])
def test_a_batch_whose_parts_do_not_make_the_whole_stays_whole(second):
    (line,) = read(entry("5.00", parts=('<Amt Ccy="EUR">4.00</Amt>', second))).movements
    assert (line.amount, line.is_batch) == (500, True)


def test_a_reversal_keeps_its_sign_and_names_the_other_party_whichever_role_it_has():
    roles = f"<DbtrAcct><Id><IBAN>{THEIRS}</IBAN></Id></DbtrAcct><CdtrAcct><Id><IBAN>{OWN}</IBAN></Id></CdtrAcct>"
    (line,) = read(entry("5", "DBIT", "<RvslInd>true</RvslInd>", [f"<RltdPties>{roles}</RltdPties>"])).movements
    assert (line.amount, line.is_return, line.iban) == (-500, True, THEIRS)


def test_pending_entries_are_left_out_and_a_page_has_interim_balances():
    balances = balance("ITBD", "10.00", "") + balance("ITBD", "15.00")
    statement = read(entry("5"), entry("9", more="<Sts><Cd>PDNG</Cd></Sts>"), balances=balances, version="08")
    assert (statement.opening, statement.closing, statement.reached, statement.unbooked) == (1000, 1500, 1500, 1)


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        *((entry(amount), "needs one amount") for amount in ("5,00", "-5.00", "5.001", "1e3", "", "9" * 30)),
        (entry("5", "CR"), "neither CRDT nor DBIT"),
        (entry("5", more="<BookgDt><Dt>01/02/2025</Dt></BookgDt>"), "is not a date"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_place(wrong, cause):
    with pytest.raises(Refusal, match=f"s.xml, row 1: .*{cause}"):
        read(wrong)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b">15.00<", b">15.01<", "does not add up: 10.00 plus entries of 5.00 is 15.00, but it closes at 15.01"),
        (b"EUR", b"CHF", "is in CHF"),
        (OWN.encode(), THEIRS.encode(), f"is for the account {THEIRS}"),
        (b"PRCD", b"OPAV", "no opening balance"),
    ],
)
def test_a_statement_that_cannot_be_booked_is_refused(market, old, new, cause):
    market.load_parties()
    good = blob(entry("5.00"))
    (problem,) = load_files([Blob(good.name, good.data.replace(old, new))]).problems
    assert cause in problem.cause
    assert load_files([good]).problems == []


SAMPLES = {
    "v02-abnamro-batches-reversals.xml": ["opening 1000.01, closing 100.01, 13 entries"],
    "v02-ing-reversal-repeated-refs.xml": ["opening 1000.00, closing 1605.00, 9 entries"],
    "v02-two-statements.xml": ["opening 18.15, closing 27.00, 1 entry", "opening 27.00, closing 20.00, 1 entry"],
    "v04-postfinance-batches-reversals.xml": ["CHF: opening 322152.16, closing 322689.77, 13 entries"],
    "v08-stripped-batches.xml": ["21081222.58, closing 21903960.39, 3 entries", "4801.55, closing 4801.55, 0 entries"],
    "v08-schema-valid-unbalanced.xml": ["opening 18.15, closing -27.00, 1 entry"],
}


@pytest.mark.django_db
@pytest.mark.skipif("SAP_SAMPLES" not in os.environ, reason="SAP_SAMPLES names no folder of public samples")
@pytest.mark.parametrize("name", SAMPLES)
def test_a_dry_run_reports_the_figures_of_real_statements(name):
    report = load_files([Blob(name, Path(os.environ["SAP_SAMPLES"], "bank", name).read_bytes())], dry_run=True)
    assert all(figures in "\n".join(report.notes) for figures in SAMPLES[name])
    assert bool(report.problems) == ("unbalanced" in name)


def test_a_statement_is_found_in_an_envelope_and_a_report_is_refused_by_name():
    plain = blob(entry("5.00"))
    wrapped = Blob("s.xml", b"<BizData><AppHdr/>" + plain.data + b"</BizData>")
    assert is_statement(wrapped) and read_statements(wrapped) == read_statements(plain)
    report = Blob("s.xml", plain.data.replace(b"camt.053", b"camt.052").replace(b"CstmrStmt", b"CstmrAcctRpt"))
    assert is_statement(report)
    with pytest.raises(Refusal, match="intraday report"):
        read_statements(report)
