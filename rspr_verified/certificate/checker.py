"""Checks a certificate against a pair of trees. Every number in it is recomputed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, NamedTuple

from rspr_verified.certificate.agreement import Agreement
from rspr_verified.certificate.parts import copy_subtrees, take_part
from rspr_verified.certificate.prices import integers, proven_components
from rspr_verified.errors import CertificateError
from rspr_verified.trees.instance import Instance
from rspr_verified.trees.pair import Pair

FORMAT: Final = "rspr-verified certificate"
VERSION: Final = 1


class Verified(NamedTuple):
    """Bounds on the distance, and an agreement forest for `upper` on the instance's leaves."""

    lower: int
    upper: int
    components: list[list[int]]


def never_pause() -> None:
    """Let the checker run on."""


def check(
    instance: Instance, certificate: object, *, pause: Callable[[], None] = never_pause
) -> Verified:
    """The bounds that `certificate` states, if it proves them. Otherwise raise `CertificateError`.

    `pause` is called often, and may raise to abandon the check.
    """
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise CertificateError(f'this is not a certificate: its "format" is not "{FORMAT}"')
    version = certificate.get("version")
    if type(version) is not int or version != VERSION:
        newer = type(version) is int and version > VERSION
        problem = "needs a newer rspr-verified" if newer else 'has no valid "version"'
        raise CertificateError(f"the certificate {problem}: this release reads version {VERSION}")
    if certificate.get("root") is not instance.root:
        wanted = "with" if instance.root else "without"
        raise CertificateError(f"the certificate is not for the distance {wanted} the root leaf")
    leaf_of = match_labels(instance, certificate.get("labels"))
    leaves = [*leaf_of.values(), *([len(leaf_of)] if instance.root else [])]
    pair = match_trees(instance.pair, leaves, certificate.get("trees"))
    components = read_forest(instance, leaf_of, certificate.get("forest"))
    Agreement(instance, components)
    roots = len(pair.forest.roots())
    upper = confirm(certificate.get("upper"), len(components) - roots, "upper")
    least = len(leaves) - proven_saving(pair, leaves, certificate.get("parts"), pause)
    lower = confirm(certificate.get("lower"), max(least - roots, 0), "lower")
    return Verified(lower, upper, components)


def confirm(stated: object, proven: int, field: str) -> int:
    if type(stated) is not int or stated != proven:
        raise CertificateError(f'the certificate proves "{field}": {proven}, not what it states')
    return proven


def match_labels(instance: Instance, labels: object) -> dict[str, int]:
    """The instance's leaf for each of the certificate's labels, in their order."""
    count = len(instance.labels)
    if not isinstance(labels, list) or not all(type(label) is str for label in labels):
        raise CertificateError('the "labels" are not a list of strings')
    numbers = leaf_numbers(instance, labels)
    if len(labels) != count or len(set(numbers)) != count:
        raise CertificateError(f"the certificate does not list each of the {count} leaves once")
    return dict(zip(labels, numbers, strict=True))


def leaf_numbers(instance: Instance, labels: list[str]) -> list[int]:
    """The leaves with these labels. As in Newick, an underscore may stand for a space."""
    known = {label.replace(" ", "_"): leaf for leaf, label in enumerate(instance.labels)}
    known.update({label: leaf for leaf, label in enumerate(instance.labels)})
    numbers = [known.get(label, known.get(label.replace(" ", "_"), -1)) for label in labels]
    if -1 in numbers:
        label = labels[numbers.index(-1)]
        raise CertificateError(f"this is for other trees: these have no leaf {label!r:.60}")
    return numbers


def match_trees(pair: Pair, leaves: list[int], trees: object) -> Pair:
    """A copy of the pair, with its trees in the certificate's order."""
    first = copy_subtrees(pair.tree, leaves, False)[0].parent
    second = copy_subtrees(pair.forest, leaves, False)[0].parent
    if trees == [first, second]:
        return pair.copy()
    if trees == [second, first] and len(second) == len(first):
        return Pair(pair.forest, pair.tree).copy()
    raise CertificateError("the certificate is for other trees on the same leaves")


def read_forest(instance: Instance, leaf_of: dict[str, int], forest: object) -> list[list[int]]:
    if not isinstance(forest, list) or not 0 < len(forest) <= len(leaf_of) + 1:
        raise CertificateError('the "forest" is not a list of components')
    components: list[list[int]] = []
    for labels in forest:
        if not isinstance(labels, list) or not all(type(x) is str and x in leaf_of for x in labels):
            raise CertificateError(f"component {len(components) + 1} is not a list of the labels")
        components.append([leaf_of[label] for label in labels])
    if instance.root:
        components[0].append(len(leaf_of))
    return components


def proven_saving(pair: Pair, leaves: list[int], parts: object, pause: Callable[[], None]) -> int:
    """An upper bound on the number of leaves less the number of components. It uses up `pair`."""
    if not isinstance(parts, list):
        raise CertificateError('the "parts" are not a list')
    saving = 0
    for index, part in enumerate(parts):
        try:
            if not isinstance(part, dict) or type(part.get("stem")) is not bool:
                raise CertificateError('it is not an object with a boolean "stem"')
            numbers = integers(part.get("leaves"), len(leaves), '"leaves"')
            taken = take_part(pair, [leaves[number] for number in numbers], part["stem"])
            saving += taken.tree.leaf_count - proven_components(taken, part.get("proof"), pause)
        except CertificateError as error:
            raise CertificateError(f"part {index + 1} of the certificate: {error}") from None
    if pair.leaves():
        raise CertificateError("the parts of the certificate leave some leaves out")
    return saving
