"""The arguments that several commands share, and the files that they name."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Iterable
from typing import Final

from rspr_verified.errors import InputError
from rspr_verified.formats.labels import listed
from rspr_verified.formats.pairs import Loaded, load_both, load_pair
from rspr_verified.formats.reading import Reading
from rspr_verified.formats.source import STANDARD_INPUT, Source, read_source
from rspr_verified.runtime import streams

_LISTED_LABEL: Final = r"""\s*(?:'((?:[^']|'')+)'|"([^"]+)"|([^,]*[^,\s]))\s*(?:,|$)"""
# Newick, NEXUS, PACE or gzip. No output of ours starts in any of these ways.
_TREES_START: Final = rb"(?is)[\s\xef\xbb\xbf\xfe\xff]*(?:\(|[\[#].*\(|#nexus|begin\s)|\x1f\x8b"
_HEAD_BYTES: Final = 2**16


def add_trees(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "trees",
        metavar="TREES",
        nargs="+",
        help="one file with two trees, two files with one each, or - for standard input; "
        "Newick, NEXUS or PACE, plain or gzip",
    )


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the trees")
    group.add_argument(
        "--no-root",
        dest="root",
        action="store_false",
        help="add no root leaf, as in the PACE 2026 challenge; the distance can be 1 less",
    )
    rooting = group.add_mutually_exclusive_group()
    rooting.add_argument(
        "--outgroup",
        metavar="LABELS",
        type=_labels,
        action="extend",
        help="root every tree on the branch to these leaves, given with commas between them",
    )
    rooting.add_argument(
        "--midpoint", action="store_true", help="root every tree halfway along its longest path"
    )
    group.add_argument(
        "--shared-leaves", action="store_true", help="drop the leaves that only one tree has"
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="the code page of files that are not in Unicode"
    )


def add_json(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def seconds(text: str) -> float:
    """The argparse type of a time limit."""
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number of seconds, 0 or more, not {text!r}")


def _labels(text: str) -> list[str]:
    """Labels with commas between them. One that holds a comma is quoted, as in Newick."""
    labels = [
        single.replace("''", "'") or double or bare
        for single, double, bare in re.findall(_LISTED_LABEL, text)
    ]
    if not labels:
        raise argparse.ArgumentTypeError("expected at least one label")
    return labels


def reading(arguments: argparse.Namespace) -> Reading:
    outgroup = tuple(arguments.outgroup or ())
    return Reading(outgroup, arguments.midpoint, arguments.shared_leaves, arguments.encoding)


def source(name: str, encoding: str | None = None) -> Source:
    """The text of a file that the command line names."""
    if name == STANDARD_INPUT and sys.stdin is not None and sys.stdin.isatty():
        streams.warn("Reading standard input. End it with Ctrl-D.")
    if name.lstrip().startswith("(") and name.rstrip()[-1] in ");" and not os.path.lexists(name):
        raise InputError(
            "there is no file of that name. To give trees as text, put - in their place "
            "and pipe them in: echo '((a,b),c); ((a,c),b);' | rspr-verified exact -"
        )
    return read_source(name, encoding)


def check_standard_input(names: Iterable[str | None]) -> None:
    if list(names).count(STANDARD_INPUT) > 1:
        raise InputError("standard input (-) can stand for only one file")


def load(arguments: argparse.Namespace) -> Loaded:
    """The pair that TREES names. Dropped leaves are reported."""
    names, how = arguments.trees, reading(arguments)
    if len(names) > 2:
        raise InputError(f"expected one or two files but got {len(names)}; `matrix` compares many")
    check_standard_input(names)
    sources = [source(name, how.encoding) for name in names]
    if len(sources) == 1:
        loaded = load_both(sources[0], root=arguments.root, reading=how)
    else:
        loaded = load_pair(sources[0], sources[1], root=arguments.root, reading=how)
    if loaded.dropped:
        count = len(loaded.dropped)
        streams.warn(
            f"warning: dropped {count:,} {'leaf' if count == 1 else 'leaves'} "
            f"that only one tree has: {listed(loaded.dropped, 50)}"
        )
    return loaded


def check_output(path: str | os.PathLike[str], inputs: Iterable[str]) -> None:
    """Refuse, before any work, a file that cannot be written, is an input, or holds trees."""
    from pathlib import Path

    from rspr_verified.runtime.atomic import check_writable

    if os.fspath(path) in ("", STANDARD_INPUT):
        raise InputError(f"an output file needs a name, not {os.fspath(path)!r}")
    for name in inputs:
        try:
            read = os.fstat(0) if name == STANDARD_INPUT else Path(name).stat()
            same = Path(path).is_file() and os.path.samestat(read, Path(path).stat())
        except (OSError, ValueError):
            continue
        if same:
            raise InputError(f"{path} is an input file and will not be overwritten")
    check_writable(path)
    # With its name forgotten, as in `--output *.nwk`, the option takes the first file of trees.
    if _holds_trees(path):
        raise InputError(f"{path} looks like a file of trees and will not be overwritten")


def _holds_trees(path: str | os.PathLike[str]) -> bool:
    if not os.path.isfile(path):  # noqa: PTH113
        return False
    try:
        with open(path, "rb") as stream:  # noqa: PTH123
            head = stream.read(_HEAD_BYTES)
    except OSError:
        return False
    return re.match(_TREES_START, head.replace(b"\0", b"")) is not None
