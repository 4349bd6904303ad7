"""The Geometry tab. It draws the figures of `solver.figures`, and computes none of its own."""
