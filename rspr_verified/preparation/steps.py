"""One tree through the steps of preparation, in their order: rename, root, collapse."""

from __future__ import annotations

from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.preparation.collapsing import check_thresholds, collapsed, note_zero_lengths
from rspr_verified.preparation.defaults import check_defaults
from rspr_verified.preparation.notes import Note, announce
from rspr_verified.preparation.options import Preparation
from rspr_verified.preparation.refusals import (
    APPROX_IS_BINARY,
    check_binary,
    check_rooted,
    clades_under,
    is_rooted,
)
from rspr_verified.preparation.rooting import root_at_midpoint, root_at_outgroup, unrooted


class Preparer:
    """Prepares the trees of one run, and gathers what there is to say of them."""

    def __init__(self, options: Preparation, *, binary: bool = False) -> None:
        """With `binary`, it refuses the trees that the 2-approximation cannot take."""
        self.options = options
        self._binary = binary
        self._notes: list[Note] = []
        self._renames = options.rename is not None or options.label_pattern is not None
        self._renamed = False

    def prepared(self, tree: ParsedTree, *, is_first: bool = True) -> ParsedTree:
        """Under `best_root`, only the first tree is given a root."""
        options = self.options
        notes: list[Note] = []  # nothing is said of a tree that is refused
        if self._renames:
            from rspr_verified.preparation.renaming import renamed

            was_renamed, self._renamed, before = self._renamed, True, tree
            tree = renamed(tree, options.rename, options.label_pattern)
            self._renamed = was_renamed or tree is not before
        check_thresholds(tree, options, notes)
        needs_root = is_first or not options.best_root
        is_rerooted = needs_root and not (options.keep_root and (options.rooted or is_rooted(tree)))
        check_defaults(tree, options, options.midpoint and is_rerooted, notes)
        tree = self._rooted(tree, notes) if needs_root else unrooted(tree)
        tree = collapsed(tree, options)
        if self._binary:
            check_binary(tree, APPROX_IS_BINARY)
        note_zero_lengths(tree, notes)
        self._notes += notes
        return tree

    def note(self, note: Note) -> None:
        self._notes.append(note)

    def announce(self) -> list[str]:
        """Issue the warnings, and return the notes."""
        if self._renames and not self._renamed:
            option = "--label-pattern" if self.options.rename is None else "--rename"
            text = "no leaf matches, so none was renamed"
            text += "; the old labels go in the first column" if option == "--rename" else ""
            self._notes.append(Note(option, text, True))
        return announce(self._notes)

    def _rooted(self, tree: ParsedTree, notes: list[Note]) -> ParsedTree:
        options = self.options
        has_root = options.rooted or is_rooted(tree)
        if not (options.outgroup or options.midpoint) or (has_root and options.keep_root):
            if not has_root:
                check_rooted(tree, options.best_root)
            return tree
        if options.outgroup:
            result = root_at_outgroup(tree, options.outgroup, options.shared_leaves)
        else:
            result = root_at_midpoint(tree, notes)
        if has_root and _root_clades(result) != _root_clades(tree):
            option = "--outgroup" if options.outgroup else "--midpoint"
            text = f"its root was moved by {option}; --keep-root leaves a rooted tree as it is"
            notes.append(Note(tree.origin, text))
        return result


def _root_clades(tree: ParsedTree) -> set[frozenset[str]]:
    return set(map(frozenset, clades_under(tree, len(tree.arity) - 1)))
