"""From the formulas of a sheet to a margin: the engine calculates the sheet once, with unknowns in the linked cells."""
