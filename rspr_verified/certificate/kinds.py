"""Checks the kinds of version 2: polytomies, the best root, and three or more trees."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Final

from rspr_verified.certificate.agreement import Agreement
from rspr_verified.certificate.best_root import least_over_rootings
from rspr_verified.certificate.blocks import many_components
from rspr_verified.certificate.fields import (
    Verified,
    confirm,
    match_labels,
    parent_lists,
    read_forest,
)
from rspr_verified.certificate.frame import least_components
from rspr_verified.certificate.polytomies import pair_components
from rspr_verified.certificate.work import Work
from rspr_verified.errors import CertificateError
from rspr_verified.trees.comparison import Comparison
from rspr_verified.trees.forest import NONE
from rspr_verified.trees.pruning import restricted
from rspr_verified.trees.refinement import clade_tops, rooted_like
from rspr_verified.trees.rootings import standard_rooting
from rspr_verified.trees.shape import Shape

POLYTOMIES: Final = "polytomies"
BEST_ROOT: Final = "best root"
MANY_TREES: Final = "many trees"
KINDS: Final = (POLYTOMIES, BEST_ROOT, MANY_TREES)

_QUESTIONS: Final = {
    POLYTOMIES: "two trees with their own roots",
    BEST_ROOT: "two trees under the best root",
    MANY_TREES: "three or more trees",
}


def kind_of(comparison: Comparison) -> str:
    if comparison.best_root:
        return BEST_ROOT
    return MANY_TREES if len(comparison.shapes) > 2 else POLYTOMIES


def standard_trees(comparison: Comparison, leaves: list[int]) -> list[Shape]:
    """The `trees` of a certificate whose labels are those of `leaves`, in that order."""
    if comparison.best_root:
        first, second = [restricted(shape, leaves) for shape in comparison.shapes]
        return [first, standard_rooting(second)]
    order = [*leaves, len(leaves)] if comparison.root else leaves
    return [restricted(shape, order) for shape in comparison.with_root_leaves()]


def check_kind(comparison: Comparison, certificate: dict[object, object], work: Work) -> Verified:
    kind = kind_of(comparison)
    if certificate["kind"] != kind:
        stated = _QUESTIONS[str(certificate["kind"])]
        raise CertificateError(f"the certificate is for {stated}, not for {_QUESTIONS[kind]}")
    leaf_of = match_labels(comparison, certificate.get("labels"))
    trees = _match_trees(comparison, list(leaf_of.values()), certificate.get("trees"))
    # The trees are numbered by the certificate's labels, and so is the forest that they check.
    own_number = {label: index for index, label in enumerate(leaf_of)}
    components = read_forest(comparison, own_number, certificate.get("forest"))
    binary = _binary_trees(comparison, trees, certificate)
    Agreement(list(leaf_of), [shape.binary() for shape in binary], components)
    upper = confirm(certificate.get("upper"), len(components) - 1, "upper")
    if kind == BEST_ROOT:
        least = least_over_rootings(trees, comparison.root, certificate, work)
    else:
        work.plan(certificate.get("parts"))
        prove = many_components if kind == MANY_TREES else pair_components
        least = least_components(trees, certificate.get("parts"), prove, work)
    lower = confirm(certificate.get("lower"), max(least - 1, 0), "lower")
    return Verified(lower, upper, read_forest(comparison, leaf_of, certificate["forest"]))


def _match_trees(comparison: Comparison, leaves: list[int], stated: object) -> list[Shape]:
    """The user's trees, in the certificate's order."""
    trees = standard_trees(comparison, leaves)
    given, listed = [shape.parent for shape in trees], parent_lists(stated, "trees")
    if given != listed and (comparison.best_root or sorted(given) != sorted(listed)):
        raise CertificateError("the certificate is for other trees with the same leaves")
    by_parents = {tuple(shape.parent): shape for shape in trees}
    return [by_parents[tuple(parent)] for parent in listed]


def _binary_trees(
    comparison: Comparison, trees: list[Shape], certificate: dict[object, object]
) -> list[Shape]:
    """The trees that the forest is checked on, with the root leaf if there is one."""
    if len(trees) > 2:
        if not all(shape.is_binary() for shape in trees):
            raise CertificateError("a certificate for three or more trees needs binary trees")
        return trees
    first, second = _refinements(certificate, trees[0].leaf_count)
    unrooted = standard_rooting(second) if comparison.best_root else second
    if clade_tops(first, trees[0]) is None or clade_tops(unrooted, trees[1]) is None:
        raise CertificateError('the "refinements" do not refine the trees')
    if comparison.best_root and comparison.root:
        return [first.with_root_leaf(), second.with_root_leaf()]
    return [first, second]


def _refinements(certificate: Mapping[Any, object], count: int) -> list[Shape]:
    lists = parent_lists(certificate.get("refinements"), "refinements")
    if [len(parent) for parent in lists] != [2 * count - 1] * 2:
        raise CertificateError(f'the "refinements" are not two trees with {count} leaves')
    shapes: list[Shape] = []
    for parent in lists:
        joins: list[list[int]] = [[] for _ in range(count - 1)]
        for vertex, above in enumerate(parent):
            if max(vertex + 1, count) <= above < len(parent):
                joins[above - count].append(vertex)
        if parent[-1] != NONE or any(len(join) != 2 for join in joins):
            raise CertificateError('one of the "refinements" is no binary tree, numbered upwards')
        shapes.append(Shape(count, joins))
    return shapes


def chosen_rooting(comparison: Comparison, certificate: Mapping[Any, object]) -> Comparison:
    """The trees of a checked certificate for the best root, with the second rooted as it chose."""
    leaves = list(match_labels(comparison, certificate["labels"]).values())
    places = sorted(range(len(leaves)), key=leaves.__getitem__)
    model = restricted(_refinements(certificate, len(leaves))[1], places)
    first, second = comparison.shapes
    return Comparison(comparison.labels, [first, rooted_like(second, model)], comparison.root)
