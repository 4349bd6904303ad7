"""The Geometry tab. It draws the figures of `solver.geometry`, and computes none of its own."""
