"""From files, text and other libraries' trees to an `Instance`. `docs/input.md` has the rules."""
