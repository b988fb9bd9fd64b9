"""Who may use each route. Every app states that in a module `rules_APP` here, apart from the code under test.

Such a module has `RULES`, by route name, and may have `prepare(world)`, which stores the rows that its routes need.
"""

from collections.abc import Callable
from dataclasses import dataclass

from django.contrib.admin.utils import quote

from sap.web.roles import FINANCE, NOBODY, READERS

# `world` starts with these parties, the operator and the border DE-FR. Rows of a party belong to the first of each.
OWN_PARTICIPANT, OTHER_PARTICIPANT = "P01", "P02"
OWN_TSO, OTHER_TSO = "T1", "T2"


@dataclass(frozen=True)
class Rule:
    read: frozenset  # may GET it
    write: frozenset = NOBODY  # may POST to it; the others must be turned away, or find that it takes no POST
    args: Callable = lambda world: ()  # for `reverse`
    owned: bool = False  # it shows one party's row, so another party gets 404
    private: Callable = lambda world: ()  # texts that no other party and no stranger may find on it
    query: str = ""


def first_row(model):
    return lambda world: [quote(model._default_manager.order_by("pk").values_list("pk", flat=True)[0])]


def admin_rules(model, *, view=READERS, edit=NOBODY, buttons=None, list_buttons=None, owned=False):
    """The routes of a SapAdmin. `prepare` must leave a row of the model. Buttons map method names to roles."""
    name, row = f"admin:{model._meta.app_label}_{model._meta.model_name}", first_row(model)
    on_row = {**({"edit": edit} if edit else {}), **(buttons or {})}
    on_list = {**({"add": edit} if edit else {}), **(list_buttons or {})}
    return {
        f"{name}_changelist": Rule(view),
        f"{name}_export": Rule(view),
        f"{name}_change": Rule(view, args=row, owned=owned),
        **{f"{name}_{action}": Rule(roles, roles, row, owned) for action, roles in on_row.items()},
        **{f"{name}_{action}": Rule(roles, roles) for action, roles in on_list.items()},
    }


def fact_rules(model, *, edit=FINANCE, buttons=None, **options):
    """The routes of a FactAdmin."""
    return admin_rules(model, edit=edit, buttons={**({"withdraw": edit} if edit else {}), **(buttons or {})}, **options)


def api_rules(prefix, model, read, *, write=NOBODY, owned=False, private=lambda world: ()):
    """The list and detail of a SapViewSet. With `owned`, the model's first row is the own party's."""

    def row(world):
        return [model._default_manager.order_by("pk").values_list("pk", flat=True)[0]]

    return {
        f"api:{prefix}-list": Rule(read, write, private=private),
        f"api:{prefix}-detail": Rule(read, write, row, owned, private),
    }
