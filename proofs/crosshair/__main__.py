"""`python -m proofs.crosshair`."""

import sys

from proofs.crosshair.command import main
from rspr_verified.runtime.streams import run_tool

if __name__ == "__main__":
    sys.exit(run_tool(main))
