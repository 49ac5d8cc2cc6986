"""Two trees, or a tree and a forest, on the same numbered leaves. Linear time."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, chain
from typing import NamedTuple

from rspr_verified.errors import InputError
from rspr_verified.formats.document import Parsed, pace_header, parse_all
from rspr_verified.formats.labels import label_key, listed, match_labels, near_matches
from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.formats.reading import (
    AS_WRITTEN,
    Reading,
    TreeInput,
    binary_tree,
    parse_input,
    rooted,
)
from rspr_verified.formats.rooting import check_binary
from rspr_verified.formats.source import Source
from rspr_verified.trees.forest import NONE, Forest
from rspr_verified.trees.instance import Instance


class Loaded(NamedTuple):
    instance: Instance
    dropped: list[str]
    """The leaves that only one tree has: those of the first, then those of the second."""
    origins: tuple[str, str]


def read_pair(first: str, second: str, *, root: bool = False) -> Instance:
    """A pair from Newick. Without `root`, `second` may be a forest: `"(a,b);c;"`.

    >>> read_pair("((a,b),c);", "(c,a);b;").pair
    <Pair T = ((0,1),2); F = 1;(2,0);>
    """
    return load_pair(first, second, root=root).instance


def load_pair(
    first: TreeInput, second: TreeInput, *, root: bool = True, reading: Reading = AS_WRITTEN
) -> Loaded:
    """A pair from two inputs. Leaves are numbered and spelled as in the first tree."""
    firsts = _sound(parse_input(first, "the first input", reading))
    tree = next(firsts)
    if next(firsts, None) is not None:
        raise _too_many(f"{_source_name(tree)} holds more than one tree", False)
    seconds = _sound(parse_input(second, "the second input", reading))
    return _joined(tree, next(seconds), seconds, root, reading, "one tree")


def load_both(source: Source, *, root: bool = True, reading: Reading = AS_WRITTEN) -> Loaded:
    """A pair from one text, which may be a PACE 2026 instance."""
    header = pace_header(source)
    if header is not None and header.trees != 2:
        raise InputError(
            f"{source.name} is a PACE instance with {header.trees} trees; "
            "only instances with two trees can be solved"
        )
    trees = _sound(parse_all(source))
    first, second = next(trees), next(trees, None)
    if second is None:
        raise InputError(
            f"{source.name} holds only one tree; give one file with two trees, or two files"
        )
    if header is not None and header.leaves != len(first.labels):
        raise first.error(
            f"it has {len(first.labels):,} leaves, but the #p line says {header.leaves:,}"
        )
    return _joined(first, second, trees, root, reading, "two trees")


def _sound(trees: Iterator[Parsed]) -> Iterator[ParsedTree]:
    for tree, error in trees:
        if error is not None:
            raise error
        yield tree


def join_rooted(first: ParsedTree, second: ParsedTree, root: bool, shared_leaves: bool) -> Loaded:
    """A pair from two trees that are rooted already."""
    return _matched(first, [second], root, shared_leaves, (first.origin, second.origin))


def _joined(
    first: ParsedTree,
    second: ParsedTree,
    rest: Iterator[ParsedTree],
    root: bool,
    reading: Reading,
    expected: str,
) -> Loaded:
    third = next(rest, None)
    if third is None:
        first, second = rooted(first, reading), rooted(second, reading)
        return join_rooted(first, second, root, reading.shared_leaves)
    components = _components(first, chain([second, third], rest))
    if not components or root or reading.outgroup or reading.midpoint or reading.shared_leaves:
        raise _too_many(f"{_source_name(second)} holds more than {expected}", bool(components))
    origins = first.origin, f"the forest in {_source_name(second)}"
    first, *components = [rooted(tree, reading) for tree in [first, *components]]
    return _matched(first, components, False, False, origins)


def _matched(
    first: ParsedTree,
    seconds: list[ParsedTree],
    root: bool,
    restrict: bool,
    origins: tuple[str, str],
) -> Loaded:
    leaves = match_labels(first, seconds)
    labels = [label for tree in seconds for label in tree.labels]
    if first.wrapped:
        _restore_spaces(first, labels, leaves)
    dropped: list[str] = []
    if len(leaves) != len(first.labels) or NONE in leaves:
        shared = set(leaves)
        kept = [leaf in shared for leaf in range(len(first.labels))]
        only_first = [label for leaf, label in enumerate(first.labels) if not kept[leaf]]
        only_second = [label for index, label in enumerate(labels) if leaves[index] == NONE]
        common = len(first.labels) - len(only_first)
        if not restrict or common == 0:
            raise _different_leaves(origins, only_first, only_second, common)
        dropped = only_first + only_second
        first = first.restricted(kept)
        seconds = [seconds[0].restricted([leaf != NONE for leaf in leaves])]
        kept_up_to = list(accumulate(kept))
        leaves = [kept_up_to[leaf] - 1 for leaf in leaves if leaf != NONE]
    tree = binary_tree(first)
    instance = Instance(tree.labels, tree.shape, _forest(seconds, leaves), root)
    return Loaded(instance, dropped, origins)


def _restore_spaces(first: ParsedTree, labels: list[str], leaves: list[int]) -> None:
    """Where a line break took the place of a space, use the other tree's spelling."""
    for label, leaf in zip(labels, leaves, strict=True):
        if leaf != NONE and first.labels[leaf] in first.wrapped:
            first.labels[leaf] = max(first.labels[leaf], label, key=len)


def _components(first: ParsedTree, trees: Iterator[ParsedTree]) -> list[ParsedTree]:
    """The trees, if they are disjoint and no larger in all than `first`. Otherwise none."""
    components: list[ParsedTree] = []
    seen: set[str] = set()
    count = 0
    for tree in trees:
        components.append(tree)
        seen.update([label_key(label, label in tree.literal) for label in tree.labels])
        count += len(tree.labels)
        if count != len(seen) or count > len(first.labels):
            return []
    return components


def _forest(components: list[ParsedTree], leaves: list[int]) -> Forest:
    forest = Forest.from_joins(len(leaves), [])
    start = 0
    for tree in components:
        check_binary(tree)
        end = start + len(tree.labels)
        tree.build(forest, leaves[start:end])
        start = end
    return forest


def _source_name(tree: ParsedTree) -> str:
    return tree.origin if tree.source is None else tree.source.name


def _too_many(fault: str, is_forest: bool) -> InputError:
    if is_forest:
        return InputError(
            f"{fault}. A forest in place of the second tree needs --no-root, "
            "and takes none of --outgroup, --midpoint and --shared-leaves."
        )
    return InputError(f"{fault}. This compares exactly two trees; `matrix` compares many.")


def _different_leaves(
    origins: tuple[str, str], only_first: list[str], only_second: list[str], common: int
) -> InputError:
    lines = ["the trees have different leaves" if common else "the trees have no leaf in common"]
    for origin, labels in zip(origins, (only_first, only_second), strict=True):
        if labels:
            lines.append(f"  only in {origin}: {listed(labels)}")
    lines += [f"  {remark}" for remark in near_matches(only_first, only_second)]
    if common:
        lines.append(f"To compare them on the {common:,} that they share, use --shared-leaves.")
    else:
        lines.append("--shared-leaves would leave nothing to compare.")
    return InputError("\n".join(lines))
