"""The worker, the theme, the notation and the folders."""
