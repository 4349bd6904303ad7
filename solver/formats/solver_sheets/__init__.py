"""Models that live in a sheet's formulas, as Solver's do."""
