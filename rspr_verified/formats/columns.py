"""Trees in one column of a table: a trace of RevBayes, or what a spreadsheet or R has saved."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Final, NamedTuple

from rspr_verified.formats.tokens import BLANK, TREE_START, Malformed

_SEPARATORS: Final = "\t,;"
_MOST_COLUMNS: Final = 100_000
_TREE_CELL: Final = re.compile(f'[ "]*{TREE_START}')
_CELLS: Final = {
    separator: re.compile(f' *"[^"]*(?:""[^"]*){{0,100000}}" *(?={separator}|$)|[^{separator}]*')
    for separator in _SEPARATORS
}
_NO_TABLE: Final = re.compile(r" *[(\[]")
_EMPTY_ROW: Final = re.compile(f"[{BLANK},;]*")


class Cell(NamedTuple):
    start: int
    text: str
    """Without the quotes around it."""
    quoted: bool


class Row(NamedTuple):
    name: str
    start: int
    tree: Cell | None


def tree_rows(text: str) -> Iterator[Row] | None:
    """The rows of a table of trees, with or without a header. Nothing if the text is no table.

    Tabs separate the columns, or commas or semicolons if the trees are in double quotes.
    """
    if _NO_TABLE.match(text):
        return None
    lines = _lines(text)
    opening = list(islice(lines, 2))
    if not opening or _NO_TABLE.match(opening[0][1]):
        return None
    for place, (start, line) in enumerate(opening):
        for separator in _SEPARATORS if '"' in line else "\t":
            cells = _cells(line, start, separator)
            columns = [index for index, cell in enumerate(cells) if _holds_tree(cell, separator)]
            header = _cells(opening[0][1], 0, separator) if place else []
            if not columns or not _is_table(header, cells, columns[0]):
                continue
            if len(columns) > 1:
                shown = " and ".join(str(index + 1) for index in columns[:2])
                raise Malformed(
                    f"columns {shown} of this table both hold trees; keep one of them, "
                    "as with `cut`",
                    cells[columns[1]].start,
                )
            heading = opening[0][1] if place else None
            rows = (row for row in chain(opening[place:], lines) if row[1] != heading)
            title = header[0].text if len(header) == len(cells) else ""
            return (_row(line, start, separator, columns[0], title) for start, line in rows)
        if line.count("(") != line.count(")"):
            break
    return None


def _is_table(header: list[Cell], cells: list[Cell], column: int) -> bool:
    """A name and a tab before a tree make no table: that tree may run over lines."""
    tree = cells[column]
    if header:
        # R leaves the column of row names without a heading.
        fits = 0 <= len(cells) - len(header) <= 1 and (len(header) > 1 or tree.quoted)
        return fits and not any(_TREE_CELL.match(cell.text) or ";" in cell.text for cell in header)
    if tree.quoted:
        return tree.text.endswith((";", ")")) and "," in tree.text
    return column > 0 and len(cells) > 2 and tree.text.count("(") == tree.text.count(")")


def _holds_tree(cell: Cell, separator: str) -> bool:
    return (cell.quoted or separator == "\t") and _TREE_CELL.match(cell.text) is not None


def _row(line: str, start: int, separator: str, column: int, title: str) -> Row:
    cells = _cells(line, start, separator)
    others = [cell.text for cell in cells[:3] if cell.text and not _TREE_CELL.match(cell.text)]
    name = others[0] if others and column > 0 else ""
    if title and name.isdigit():
        name = f"{title}_{name}"
    found = column < len(cells) and _TREE_CELL.match(cells[column].text)
    return Row(name, start, cells[column] if found else None)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is neither empty nor a comment, with its offset."""
    at = 0
    while at < len(text):
        end = text.find("\n", at) + 1 or len(text)
        line = text[at:end].rstrip()
        if not line.startswith("#") and not _EMPTY_ROW.fullmatch(line):
            yield at + line.startswith("\ufeff"), line.removeprefix("\ufeff")
        at = end


def _cells(line: str, start: int, separator: str) -> list[Cell]:
    cells: list[Cell] = []
    at = 0
    while at <= len(line) and len(cells) < _MOST_COLUMNS:
        match = _CELLS[separator].match(line, at)
        assert match is not None
        text = match.group().strip()
        quoted = len(text) > 1 and text[0] == text[-1] == '"'
        offset = start + at + match.group().find(text) + quoted
        cells.append(Cell(offset, text[1:-1].replace('""', '"') if quoted else text, quoted))
        at = match.end() + 1
    return cells
