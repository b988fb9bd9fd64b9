"""The keys under which amounts open, for pages that link to them."""


def line_key(position: int, column: str = "") -> str:
    """A statement's line has a column: income, returns, remuneration, compensation or net."""
    return f"line-{position}-{column}" if column else f"line-{position}"
