"""`python -m proofs.harnesses`."""

import sys

from proofs.harnesses.command import main

if __name__ == "__main__":
    sys.exit(main())
