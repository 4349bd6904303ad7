"""Certificates: checks of an answer against the raw data, which call no solver."""

from solver.verify.claims import recheck

__all__ = ["recheck"]
