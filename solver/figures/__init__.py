"""Pictures as coordinates and words. `imolp_gui.plots` only draws them."""
