"""`python -m fuzz.mutants`."""

import sys

from fuzz.mutants.hunting import main
from rspr_verified.runtime.streams import run_tool

if __name__ == "__main__":
    sys.exit(run_tool(main))
