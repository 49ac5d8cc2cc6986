"""Valid, mutated and forged certificates of every kind, against the solver and both checkers."""
