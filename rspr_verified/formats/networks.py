"""Networks in extended Newick, which would otherwise pass for trees with odd leaves."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Final

_TAGGED: Final = re.compile(r"([^#]*)#([A-Za-z]*)([0-9]+)")


def find_hybrid(leaves: Sequence[str], inner: Sequence[str]) -> int | None:
    """The position of a leaf that stands for a node which is also written elsewhere.

    Such a node has one tag, like `#H1`, at each place. Names that merely end alike are no hybrid,
    and neither are PAML's marks on branches.

    >>> find_hybrid(["a", "#H1"], ["#H1"]), find_hybrid(["a#R1", "b#R1", "c#1"], ["#1"])
    (1, None)
    """
    inner_names: dict[str, set[str]] = {}
    for match in map(_TAGGED.fullmatch, inner):
        if match is not None:
            inner_names.setdefault(match[2] + match[3], set()).add(match[1])
    leaf_names: dict[str, set[str]] = {}
    for leaf, match in enumerate(map(_TAGGED.fullmatch, leaves)):
        if match is None:
            continue
        name, kind, tag = match[1], match[2], match[2] + match[3]
        if tag in inner_names and (kind or not name or name in inner_names[tag]):
            return leaf
        earlier = leaf_names.setdefault(tag, set())
        if kind and earlier and (not name or "" in earlier or name in earlier):
            return leaf
        earlier.add(name)
    return None


def network_message(label: str) -> str:
    return (
        f"this is a network in extended Newick, not a tree: {label} marks a node with two parents. "
        "The rSPR distance compares trees, so give one of the trees that the network displays"
    )
