"""Defects in a forest that another solver wrote in Newick, which has no certificate around it."""

from __future__ import annotations

from fuzz.certificates.cases import CaseKind
from fuzz.certificates.forging import Forging, WrittenForest, forgery
from rspr_verified.testing.shapes import on_leaves


def _write(f: Forging, blocks: list[list[str]], first: str = "") -> None:
    """Write components in the shapes of the first tree, after one that is given as text."""
    labels, tree = f.question.labels, f.case.trees[0]
    lines = [on_leaves(tree, list(map(labels.index, b))).newick(b) for b in blocks if b]
    f.certificate = WrittenForest("\n".join([first, *lines]))


@forgery("has a polytomy", CaseKind.BINARY, CaseKind.MANY)
def a_written_component_with_no_shape(f: Forging) -> None:
    forest = f.certificate["forest"]
    forest.remove(component := f.pick(block for block in forest if len(block) > 2))
    _write(f, forest, f"({','.join(component)});")


@forgery("share an edge|no resolution|fits no rooting", CaseKind.POLYTOMIES, CaseKind.BEST_ROOT)
def a_written_forest_that_is_too_small(f: Forging) -> None:
    """It has two components fewer, since the root leaf may need one of its own."""
    forest = [block for block in f.certificate["forest"] if block]
    for _ in range(1 + f.case.root):
        component = forest.pop(f.pick(range(1, len(forest))))
        f.pick(forest).extend(component)
    _write(f, forest)
