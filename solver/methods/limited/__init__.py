"""The smallest change under limits, locks and ranges, which may move several objectives."""
