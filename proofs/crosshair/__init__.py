"""CrossHair harnesses over the uncompiled source. `docs/paper-checks.md` is the manual."""
