"""Certificates: checks of an answer against the raw data, which call no solver."""
