"""Fuzzing of the engine, the exact solver and the readers. `docs/fuzzing.md` has the method."""
