"""Labels survive writing and reading."""

from __future__ import annotations

from typing import Final

from proofs.crosshair.harness import FunctionFault, Harness, branch, untraced
from rspr_verified.formats import tokens
from rspr_verified.preparation.loading import read_pair
from rspr_verified.trees.forest import Forest
from rspr_verified.trees.tree import Tree, quote_label

_ALPHABET: Final = "a_ '\"‘“(),:;[]#\t\u200bé"
"""A character of each kind that the writer or the reader treats in a way of its own."""


def any_label_reads_back(label: str) -> bool:
    """A symbolic label of any length, without a line break, is read as it was written.

    pre: len(label) > 0 and chr(10) not in label and chr(13) not in label
    post: _
    """
    written = quote_label(label)
    return tokens.read_label(written + ",", 0) == (label, len(written))


def awkward_labels_read_back(first: int, second: int) -> bool:
    """Each label of one or two awkward characters comes back from a whole Newick tree.

    post: _
    """
    endings = ["", *_ALPHABET]
    label = _ALPHABET[branch(first, len(_ALPHABET))] + endings[branch(second, len(endings))]
    text = Tree([label, "other"], Forest.from_joins(2, [(0, 1)])).newick()
    with untraced():
        return read_pair(text, text).labels == (label, "other")


_NO_QUOTES: Final = FunctionFault(
    "the writer never quotes", quote_label, "if _PLAIN", "if label or _PLAIN"
)
_SINGLE_QUOTE: Final = FunctionFault(
    "the writer does not double a quote", quote_label, """label.replace("'", "''")""", "label"
)
_DOUBLE_QUOTE: Final = FunctionFault(
    "the reader keeps a doubled quote", tokens.read_quoted, "+= closing", "+= closing * 2"
)

HARNESSES: Final = (
    Harness(any_label_reads_back, 100, (_NO_QUOTES,), confirms=False),
    Harness(awkward_labels_read_back, 800, (_SINGLE_QUOTE, _DOUBLE_QUOTE)),
)
