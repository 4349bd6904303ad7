"""Models laid out as tables."""
