"""Solving, and the views of its answer."""
