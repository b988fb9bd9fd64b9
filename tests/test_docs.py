"""The manual points only at what exists."""

import re
from pathlib import Path

import pytest
from django.core.management import get_commands

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGES = ("sap", "clearing", "settlement", "fees")


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_pictures_and_cited_paths_exist(page):
    text = page.read_text()
    for target in re.findall(r'(?:\]\(|src=")(?!http)([^)"]+)', text):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target
    cited = re.findall(rf"`((?:{'|'.join(PACKAGES)}|tests|templates)/[\w/.]+)`", text)
    assert [path for path in cited if "APP" not in path and not (ROOT / path).exists()] == []


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []


def test_every_command_is_listed():
    listed = set(re.findall(r"`([a-z-]+)", (ROOT / "docs" / "interfaces.md").read_text()))
    ours = {name.replace("_", "-") for name, app in get_commands().items() if app.split(".")[0] in PACKAGES}
    assert ours - listed == set()
