"""CrossHair harnesses over the uncompiled source. `docs/crosshair.md` is the manual."""
