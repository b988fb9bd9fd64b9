"""How the API reads numbers, divides lists and says no."""

import json
from dataclasses import asdict
from decimal import Decimal
from typing import IO, Any

from rest_framework.exceptions import ParseError, ValidationError
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser
from rest_framework.response import Response
from rest_framework.utils.json import strict_constant

from sap.core.errors import Problem, Refusal
from sap.web.refusals import as_refusal


class ExactJsonParser(JSONParser):
    """A JSON number never passes through a float."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return json.load(stream, parse_float=Decimal, parse_constant=strict_constant)
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise ParseError(f"The body is not valid JSON: {error}") from None


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


def _problems(detail: Any, column: str = "", row: int | None = None) -> list[Problem]:
    if isinstance(detail, dict):
        places = {key: (column, key + 1) if isinstance(key, int) else (key, row) for key in detail}
        return [problem for key, value in detail.items() for problem in _problems(value, *places[key])]
    if isinstance(detail, list):
        numbered = ((item, number if isinstance(item, dict) else row) for number, item in enumerate(detail, 1))
        return [problem for item, number in numbered for problem in _problems(item, column, number)]
    return [Problem(str(detail), row=row, column="" if column == "non_field_errors" else column)]


def problems_response(error: Exception, context: dict[str, Any]) -> Response | None:
    """Every 400 has one shape, whether a serializer or a service refused."""
    from rest_framework.views import exception_handler  # it imports this module through the settings

    if isinstance(error, ValidationError | ParseError):
        error = Refusal(_problems(error.detail))
    if refusal := as_refusal(error):
        return Response({"detail": str(refusal), "problems": [asdict(problem) for problem in refusal.problems]}, 400)
    return exception_handler(error, context)
