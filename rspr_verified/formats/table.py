"""A table of two columns, as people and spreadsheets save it."""

from __future__ import annotations

import csv
import re
from typing import Final

from rspr_verified.errors import InputError
from rspr_verified.formats.source import Source
from rspr_verified.formats.surroundings import without_markdown

_SEPARATORS: Final = "\t,; "
_UNCLOSED: Final = "\n"
"""Stands for a cell whose quote is still open at the end of its line."""
_NO_ROW: Final = re.compile(r"""[\s,;"]*$|\s*#|sep=.\s*$""")


def read_table(source: Source) -> list[tuple[str, str, str]]:
    """Each row's place and its two cells. One separator serves the whole file.

    >>> read_table(Source('# names\\n"Mus, sp.",Mus\\n', "names.csv"))
    [('names.csv, line 2', 'Mus, sp.', 'Mus')]
    """
    lines = [
        (f"{source.name}, line {number}", line)
        for number, line in enumerate(without_markdown(source).text.split("\n"), 1)
        if not _NO_ROW.match(line)
    ]
    if not lines:
        raise InputError(f"{source.name} holds no row of an old and a new label")
    readings = [[_cells(line, separator) for _, line in lines] for separator in _SEPARATORS]
    # Blanks separate columns only where nothing else does, as labels may hold them.
    if any(len(cells) > 1 for rows in readings[:-1] for cells in rows):
        readings.pop()
    rows = max(readings, key=lambda rows: sum(len(cells) == 2 for cells in rows))
    for (place, line), cells in zip(lines, rows, strict=True):
        if cells and cells[-1] == _UNCLOSED:
            raise InputError(
                f"{place}: a double quote is not closed on this line; "
                "a label cannot hold a line break"
            )
        if len(cells) != 2 or not all(cells):
            raise InputError(
                f"{place}: expected two columns, the old label and the new, "
                f"but found {line.strip()!r:.80}. Put a tab or a comma between them, "
                "and # before a line that is no row."
            )
    return [(place, old, new) for (place, _), (old, new) in zip(lines, rows, strict=True)]


def _cells(line: str, separator: str) -> list[str]:
    """The cells of a line, without quotes and without the empty ones at its end."""
    try:
        lines = [line.strip(" ") + "\n"]
        row = next(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []
    cells = [_UNCLOSED if cell.endswith("\n") else cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return [x[1:-1].replace("''", "'") if re.fullmatch("'.+'", x) else x for x in cells]
