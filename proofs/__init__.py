"""The claims of the paper as checks that can fail. `python -m proofs` prints the verdicts."""
