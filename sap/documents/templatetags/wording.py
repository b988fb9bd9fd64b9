from django import template

from sap.documents import wording

register = template.Library()
for function in (
    wording.amount,
    wording.figure,
    wording.long_day,
    wording.long_month,
    wording.short_month,
    wording.in_fours,
):
    register.filter(function)
