"""A result in plain sentences."""
