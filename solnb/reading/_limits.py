"""How much input is read. Each limit is checked before the work that it bounds."""

from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from solnb._errors import ReadError

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 300_000_000
MOST_ROWS = 1_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 20_000_000
DEEPEST_XML = 50
HEADER_WITHIN = 100
"""A table's first header is looked for in this many rows."""


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ReadError(f"The input has more than {limit:,} {what}, which is the limit. Split it.")


def require_rows(count: int) -> None:
    """The limit is on data, so headers and notes get some room of their own."""
    require_within(count - HEADER_WITHIN, MOST_ROWS, "rows")


def scan_xml(stream: IO[bytes], visit: Callable[[str], None] = lambda tag: None) -> None:
    """Refuse XML that is malformed, too deep or declares entities, without building its tree."""
    depth = 0

    def enter(tag: str, _: object) -> None:
        nonlocal depth
        if (depth := depth + 1) > DEEPEST_XML:
            raise ReadError(f"The XML is nested more than {DEEPEST_XML} deep, which is the limit.")
        visit(tag)

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*_: object) -> None:
        raise ReadError("The XML has a DOCTYPE, which can declare entities. Remove it.")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.ParseFile(stream)
    except (expat.ExpatError, LookupError, ValueError) as error:
        if isinstance(error, ReadError):
            raise
        raise ReadError(f"The XML is damaged: {error}.") from None
