"""The open model with its undo, and the results of solves and analyses."""
