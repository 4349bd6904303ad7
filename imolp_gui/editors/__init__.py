"""The tables in which a model is typed and pasted."""
