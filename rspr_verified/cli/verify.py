"""`rspr-verified verify`."""

from __future__ import annotations

import argparse
from typing import Final

from rspr_verified.api import verify_loaded
from rspr_verified.api.claims import read_certificate_file
from rspr_verified.cli import options, report
from rspr_verified.errors import CertificateError, InputError

DESCRIPTION: Final = """\
Check a certificate or a forest against the trees, and print the bounds that it
proves. No solver is loaded. Give the reading options of the run that made it."""

EXAMPLES: Final = """
rspr-verified verify species.nwk gene.nwk --certificate proof.json
rspr-verified verify instance.nw --no-root --forest solution.txt
other-solver < instance.nw | rspr-verified verify instance.nw --no-root --forest -
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_trees(parser)
    parser.add_argument("--certificate", metavar="FILE", help="a certificate that `exact` wrote")
    parser.add_argument(
        "--forest",
        metavar="FILE",
        help="an agreement forest from any solver, one Newick component a line; "
        "it proves an upper bound",
    )
    options.add_reading(parser)
    report.add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.certificate is None and arguments.forest is None:
        raise InputError("there is nothing to verify: give --certificate FILE or --forest FILE")
    options.check_standard_input([*arguments.trees, arguments.certificate, arguments.forest])
    loaded = report.load_for_output(arguments)
    certificate = forest = None
    if arguments.certificate is not None:
        certificate = read_certificate_file(arguments.certificate)
        if certificate.get("root") is (not arguments.root):
            made, advice = ("without", "add") if arguments.root else ("with", "leave out")
            raise CertificateError(
                f"the certificate is for the distance {made} the root leaf: {advice} --no-root"
            )
    if arguments.forest is not None:
        forest = options.source(arguments.forest, arguments.encoding)
    result = verify_loaded(loaded, certificate, forest)
    report.show(result, arguments, report.certified(result))
    return 0
