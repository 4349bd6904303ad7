"""What every layer uses: arrays, errors, cancelling, HiGHS, and phrases for names and numbers."""
