"""Template filters for pages."""

from django import template

from sap.core.money import Cents, grouped

register = template.Library()


@register.filter
def money(cents: Cents | None) -> str:
    return grouped(cents) if isinstance(cents, int) else "–"
