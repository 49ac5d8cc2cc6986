"""`rspr-verified forest`."""

from __future__ import annotations

import argparse
from typing import Final

from rspr_verified.cli import exact

DESCRIPTION: Final = """\
The smallest agreement forest of two or more rooted binary trees, confirmed by the
certificate checker. The bounds count cuts, one less than components. At the time
limit, Ctrl-C or SIGTERM it gives the bounds proved so far."""

EXAMPLES: Final = """
rspr-verified forest genes.nwk --certificate proof.json
rspr-verified forest a.nwk b.nwk c.nwk --shared-leaves --time-limit 60 --json
rspr-verified forest - --pace < instance.nw
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    exact.add_arguments(parser, many=True)


def run(arguments: argparse.Namespace) -> int:
    return exact.run(arguments, many=True)
