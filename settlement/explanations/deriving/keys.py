"""The keys under which a document's lines open."""


def line_key(position: int, column: str = "net") -> str:
    """A statement's line also has the columns income, returns, remuneration and compensation."""
    return f"line-{position}" if column == "net" else f"line-{position}-{column}"
