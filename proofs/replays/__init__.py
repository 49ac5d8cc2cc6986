"""The engine's runs, replayed by the contracts and by the checker that is proved in Lean."""
