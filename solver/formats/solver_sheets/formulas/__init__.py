"""Formulas, evaluated as linear forms in the variable cells."""
