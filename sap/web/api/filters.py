"""Filters of API lists."""

from typing import Any

from django.db import models
from django_filters import CharFilter
from django_filters.rest_framework import DjangoFilterBackend, FilterSet


def _key_of(field: Any) -> Any:
    return _key_of(field.target_field) if field.is_relation else field


class CodeFilters(FilterSet):
    @classmethod
    def filter_for_lookup(cls, field: Any, lookup_type: str) -> Any:
        """An unknown code gives an empty list, like another party's: an error would tell which codes exist."""
        if field.is_relation and lookup_type == "exact" and isinstance(_key_of(field), models.CharField):
            return CharFilter, {}
        return super().filter_for_lookup(field, lookup_type)


class Filters(DjangoFilterBackend):
    filterset_base = CodeFilters
