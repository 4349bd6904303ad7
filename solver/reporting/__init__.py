"""A result as tables, JSON and exported files."""
