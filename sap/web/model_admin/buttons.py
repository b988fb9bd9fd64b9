"""Actions that ask first: a button, then a form or confirmation, then a service."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms

from sap.web.roles import Roles

Method = TypeVar("Method", bound=Callable[..., Any])


@dataclass(frozen=True)
class Button:
    title: str
    roles: Roles
    form: Callable[..., forms.BaseForm]
    intro: str
    when: Callable[[Any], bool]
    initial: Callable[[Any], dict[str, Any]]
    on_list: bool


def button(
    title: str,
    roles: Roles,
    *,
    form: Callable[..., forms.BaseForm] = forms.Form,
    intro: str = "",
    when: Callable[[Any], bool] = lambda row: True,
    initial: Callable[[Any], dict[str, Any]] = lambda row: {},
    on_list: bool = False,
) -> Callable[[Method], Method]:
    """Marks `method(self, request, row, data)`, which returns a message or a response. On a list, the row is None.

    `when` only hides the button: the service must still refuse what is not allowed.
    """

    def mark(method: Method) -> Method:
        method.button = Button(title, roles, form, intro, when, initial, on_list)  # type: ignore[attr-defined]
        return method

    return mark
