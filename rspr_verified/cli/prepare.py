"""`rspr-verified prepare`."""

from __future__ import annotations

import argparse
from typing import Final

from rspr_verified.cli import options
from rspr_verified.errors import InputError
from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.formats.writing import tree_lines
from rspr_verified.preparation.loading import sound_trees
from rspr_verified.preparation.matching import matched, own_tree
from rspr_verified.preparation.steps import Preparer
from rspr_verified.runtime import streams

DESCRIPTION: Final = """\
Print the trees as they would be compared: renamed, rooted, collapsed and restricted,
one plain Newick a line. With --best-root, all but the first are left unrooted."""

EXAMPLES: Final = """
rspr-verified prepare genes.nwk --outgroup Gallus --collapse-support 70
rspr-verified prepare species.nex gene.nwk --rename names.tsv --shared-leaves > pair.nwk
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_trees(parser, many=True)
    options.add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    options.check_standard_input(options.input_names(arguments))
    how = options.preparation(arguments)
    sources = [options.source(name, how.encoding) for name in arguments.trees]
    preparer = Preparer(how)
    trees = [
        preparer.prepared(tree, is_first=number == 0)
        for number, tree in enumerate(sound_trees(sources, preparer))
    ]
    notes = preparer.announce()
    try:
        found = matched(trees, how.shared_leaves)
    except InputError as error:
        if how.shared_leaves:
            raise
        # Each pair of them may yet be compared on its own shared leaves.
        streams.warn(f"warning: {error}")
        lines, dropped = [own_tree(tree).newick() for tree in trees], []
    else:
        lines = tree_lines(found.question(arguments.root, how.best_root))
        trees, dropped = found.trees, found.dropped
    notes += _root_note(trees[:1] if how.best_root else trees)
    options.report_preparation(notes, dropped, is_pair=len(trees) == 2)
    streams.print_data("\n".join(lines))
    return 0


def _root_note(rooted: list[ParsedTree]) -> list[str]:
    if all(tree.arity[-1] <= 2 for tree in rooted):
        return []
    return ["a root has three or more children, so give --rooted to read these trees back"]
