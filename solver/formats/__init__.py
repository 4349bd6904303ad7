"""Reading and writing models, plans and sessions. Start at `registry`."""
