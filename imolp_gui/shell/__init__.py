"""The launcher, the main window and its menus."""
