"""The frontier of two objectives."""
