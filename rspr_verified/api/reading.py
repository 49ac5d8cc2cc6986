"""The functions that read trees."""

from __future__ import annotations

from collections.abc import Sequence

from rspr_verified.errors import InputError
from rspr_verified.formats.inputs import TreeInput
from rspr_verified.preparation.entries import read_entries
from rspr_verified.preparation.options import Preparation, Renaming, preparation_from
from rspr_verified.trees.tree import Tree


def read_trees(
    source: TreeInput,
    *,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    rooted: bool = False,
    keep_root: bool = False,
    collapse_support: float | None = None,
    support_field: int | None = None,
    collapse_length: float | None = None,
    rename: Renaming | None = None,
    label_pattern: str | None = None,
    encoding: str | None = None,
) -> list[Tree]:
    """Every tree of a file or text, renamed, rooted and collapsed as asked.

    Args:
        source: Newick or NEXUS as text or bytes, a path, or a tree object.
        outgroup, midpoint, rooted, keep_root, collapse_support, support_field, collapse_length,
            rename, label_pattern, encoding: Prepare the trees, as in `exact`.

    Returns:
        The trees, in the file's order.

    Raises:
        InputError: For the first tree that cannot be used, or for an option.

    >>> [tree.newick() for tree in read_trees("(a,b,c); (b:1,(a,c):2);", outgroup="c")]
    ['(c,(a,b));', '(c,(a,b));']
    """
    return _trees(source, preparation_from(locals()))


def read_tree(
    source: TreeInput,
    *,
    outgroup: str | Sequence[str] = (),
    midpoint: bool = False,
    rooted: bool = False,
    keep_root: bool = False,
    collapse_support: float | None = None,
    support_field: int | None = None,
    collapse_length: float | None = None,
    rename: Renaming | None = None,
    label_pattern: str | None = None,
    encoding: str | None = None,
) -> Tree:
    """The only tree of a file, a text or another library's object.

    Args:
        source: As in `read_trees`.
        outgroup, midpoint, rooted, keep_root, collapse_support, support_field, collapse_length,
            rename, label_pattern, encoding: Prepare the tree, as in `exact`.

    Returns:
        The tree.

    Raises:
        InputError: The tree or an option cannot be used, or there are several trees.

    >>> read_tree("((a:0.1,'b c')95,d);").labels
    ('a', 'b c', 'd')
    """
    trees = _trees(source, preparation_from(locals()))
    if len(trees) > 1:
        raise InputError(f"expected one tree but found {len(trees):,}; read_trees reads them all")
    return trees[0]


def _trees(source: TreeInput, preparation: Preparation) -> list[Tree]:
    trees = []
    for entry in read_entries(source, preparation):
        if entry.error is not None:
            raise entry.error
        if entry.tree is not None:
            trees.append(entry.tree)
    return trees
