"""Where the next trees start after a damaged one, so that each keeps its place in a batch."""

from __future__ import annotations

import re
from typing import Final

from rspr_verified.errors import InputError
from rspr_verified.formats.newick import read_tree
from rspr_verified.formats.nexus import TREE_LINE
from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.formats.tokens import TREE_START, Malformed

# A semicolon in a quote or a comment is seldom followed by any of these.
_TREE_END: Final = r";(?=[ \t]*(?:[\n(\[]|$|u?tree\s|end\s*;))"
_NEXUS_BREAK: Final = re.compile(rf"{_TREE_END}|\n(?={TREE_LINE})", re.IGNORECASE)
_NEWICK_BREAK: Final = re.compile(rf"{_TREE_END}|\n(?={TREE_START})", re.IGNORECASE)
_COMMENT_OR_LEAF: Final = re.compile(r"\[[^\[\]]*\]|[(,]\s*([^()\[,:;\s][^()\[,:;\n]*)")


def nexus_break(text: str, start: int) -> int:
    """The end of the damaged tree at `start`: its semicolon, or the line of the next command."""
    match = _NEXUS_BREAK.search(text, start)
    return match.end() if match else len(text)


def newick_breaks(text: str, start: int, limit: int) -> list[int]:
    r"""The end of the damaged tree at `start`, and of each further one that it runs into.

    None ends after `limit`.
    A line that opens with a bracket may start a tree or continue a wrapped one. It starts one if
    it repeats a leaf, or if it is a sound tree where no wrapped one could go on.

    >>> newick_breaks("((a,\n((a,\n((a,b),c);", 0, 20), newick_breaks("((a,\n(b,c),d;", 0, 13)
    ([5, 10], [13])
    """
    breaks: list[int] = []
    seen: set[str] = set()
    at = start
    for match in _NEWICK_BREAK.finditer(text, start, limit):
        line = match.end()
        if match.group() == ";":
            return breaks or [line]
        before, first = text[at:line], at == start
        seen |= _leaves(before)
        at, end = line, text.find("\n", line)
        repeats = not seen.isdisjoint(_leaves(text[line : len(text) if end < 0 else end]))
        if not before.rstrip().endswith((",", "(")) or (first and not seen):
            if repeats or _is_sound(text, line):
                return breaks or [line]
        elif repeats:
            breaks.append(line)
            seen = set()
    return breaks or [limit]


def damage(tree: ParsedTree, fault: Malformed, text: str, end: int) -> InputError:
    """The error of a tree that ends at `end`. A fault that shows only later is not its own."""
    if fault.noticed >= end and end < len(text) and text[end - 1] == "\n":
        return broken_off(tree, end)
    offset = len(text.rstrip()) if fault.offset == len(text) else fault.offset
    return tree.error(fault.message, offset)


def broken_off(tree: ParsedTree, end: int) -> InputError:
    return tree.error("the tree breaks off here, with no ';' before the next one", end - 1)


def _leaves(text: str) -> set[str]:
    return {label.strip() for label in _COMMENT_OR_LEAF.findall(text) if label}


def _is_sound(text: str, start: int) -> bool:
    try:
        read_tree(text, start, ParsedTree(""))
    except Malformed:
        return False
    return True
