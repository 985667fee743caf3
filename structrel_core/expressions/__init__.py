"""Formulas as trees, and as programs with exact gradients."""
