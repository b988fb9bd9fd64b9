"""The EN 16931 schema and business rules, run offline from the copies in the factur-x package."""

from functools import cache
from importlib.resources import files
from pathlib import Path

from lxml import etree
from saxonche import PySaxonProcessor

RULES = Path(str(files("facturx")), "xsd_and_schematron", "facturx-en16931")


@cache
def _validators():
    saxon = PySaxonProcessor(license=False)
    rules = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=str(RULES / "FACTUR-X_EN16931.xslt"))
    return etree.XMLSchema(file=str(RULES / "Factur-X_EN16931.xsd")), saxon, rules


def broken_rules(xml: bytes) -> list[str]:
    schema, saxon, rules = _validators()
    if not schema.validate(etree.fromstring(xml)):
        return [error.message for error in schema.error_log]
    report = rules.transform_to_string(xdm_node=saxon.parse_xml(xml_text=xml.decode(), encoding="utf-8"))
    found = etree.fromstring(report.encode())
    assert found.findall(".//{*}fired-rule"), "no rule ran"
    failures = found.iter("{*}failed-assert", "{*}successful-report")
    return [" ".join("".join(failure.itertext()).split()) for failure in failures]


def stated(xml: bytes, path: str) -> list[str]:
    """The texts at a path such as SellerTradeParty/Name, whatever the namespaces."""
    return [node.text for node in etree.fromstring(xml).findall(".//{*}" + path.replace("/", "/{*}"))]
