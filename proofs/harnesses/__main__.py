"""`python -m proofs.harnesses`."""

import sys

from proofs.harnesses.command import main
from rspr_verified.cli.terminal import run_tool

if __name__ == "__main__":
    sys.exit(run_tool(main))
