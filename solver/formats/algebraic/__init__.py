"""LP, MPS, MOP and VLP."""
