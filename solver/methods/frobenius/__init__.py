"""The Frobenius norm: the root of the sum of all squared changes."""
