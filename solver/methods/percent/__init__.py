"""The percentage measure: the least share by which every coefficient may be off."""
