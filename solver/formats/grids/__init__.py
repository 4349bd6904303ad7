"""Grids of cells, and separated text."""
