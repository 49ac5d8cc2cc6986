"""`python -m rspr_verified` is the command `rspr-verified`."""

from rspr_verified.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
