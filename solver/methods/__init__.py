"""The ways to find the smallest change, one folder each."""
