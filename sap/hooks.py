"""How apps plug into `sap` without `sap` importing them: each hook is filled from one module name in every app."""

from collections.abc import Iterator
from typing import Generic, TypeVar

from django.utils.module_loading import autodiscover_modules

Item = TypeVar("Item")


class Hook(Generic[Item]):
    def __init__(self, module: str) -> None:
        self._module = module
        self._items: list[Item] = []
        self._discovered = False

    def add(self, item: Item) -> Item:
        """Registers the item; works as a decorator too."""
        self._items.append(item)
        return item

    def __iter__(self) -> Iterator[Item]:
        if not self._discovered:
            autodiscover_modules(self._module)
            self._discovered = True
        return iter(self._items)
