"""The least change against the tolerated shortfall."""
