"""Sessions: a model with its plan, settings and result."""
