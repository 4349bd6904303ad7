"""Asking about a file that cannot be read on its own."""
