from pathlib import Path

from sap.files.reference import reference_page


def test_the_reference_page_is_current():
    page = Path(__file__).parents[3] / "docs" / "tables.md"
    assert page.read_text(encoding="utf-8") == reference_page(), "Run: sap reference > docs/tables.md"
