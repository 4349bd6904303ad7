"""A plan in a file of its own."""
