"""Defects in the clusters that the lower bound is split into."""

from __future__ import annotations

from fuzz.certificates.cases import CaseKind
from fuzz.certificates.forging import Forging, forgery, part

_WITH_PARTS = tuple(kind for kind in CaseKind if kind is not CaseKind.BEST_ROOT)


@forgery('"parts"')
def no_list_of_parts(f: Forging) -> None:
    holder = f.holder()
    holder["parts"] = f.pick([None, {}, "", holder["parts"][0]])


@forgery('"stem"')
def a_part_with_no_stem_field(f: Forging) -> None:
    parts = f.holder()["parts"]
    parts[0] = f.pick([[], None, parts[0] | {"stem": int(parts[0]["stem"])}])


@forgery("list of integers")
def a_part_with_no_leaf_numbers(f: Forging) -> None:
    first = f.holder()["parts"][0]
    bad = [-1, f.leaves, 0.0, True, "1"]
    first["leaves"] = f.pick([None, {}, *[f.spoil(first["leaves"], bad)] * 4])


@forgery("repeated|twice")
def a_part_with_no_leaf_or_one_twice(f: Forging) -> None:
    f.holder()["parts"].insert(0, part(f.pick([[], [0, 0]])))


@forgery("earlier part", *_WITH_PARTS)
def a_leaf_in_two_parts(f: Forging) -> None:
    leaf = f.rng.randrange(f.leaves)
    f.certificate["parts"] = [part([leaf], stem=True), part(range(f.leaves))]


@forgery("no leaf remains|earlier part")
def a_part_after_the_last_leaf(f: Forging) -> None:
    f.holder()["parts"].append(part([0]))


@forgery("leaves out")
def the_last_part_left_out(f: Forging) -> None:
    """What it would save is not counted, which raises the bound."""
    f.holder()["parts"].pop()


@forgery("not a cluster", *_WITH_PARTS)
def a_cluster_of_one_tree_only(f: Forging) -> None:
    """Two siblings in one tree are not so in another: there, one subtree too many hangs."""
    tree, other = f.rng.sample(f.parents, 2)
    pairs = [(x, y) for x in range(f.leaves) for y in range(x) if tree[x] == tree[y] >= 0]
    leaves = f.pick((x, y) for x, y in pairs if 0 <= other[x] != other[y] >= 0)
    _split_off(f, leaves)


@forgery("not a cluster", CaseKind.FOREST)
def a_hanging_subtree_without_the_last_leaf(f: Forging) -> None:
    """The last leaf is a whole tree of F. Nothing would stay in the place of the other."""
    tree, forest = f.parents
    pairs = [(x, y) for x in range(f.leaves) for y in range(f.leaves) if tree[x] == tree[y]]
    _split_off(f, f.pick((x, y) for x, y in pairs if forest[x] >= 0 > forest[y]), last_stays=False)


def _split_off(f: Forging, leaves: tuple[int, ...], *, last_stays: bool = True) -> None:
    stem = f.rng.random() < 0.5
    gone = leaves[:-1] if last_stays and not stem else leaves
    rest = [leaf for leaf in range(f.leaves) if leaf not in gone]
    f.certificate["parts"] = [part(leaves, stem=stem), part(rest)]
