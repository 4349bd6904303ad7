"""The open model, and the undoable operations that change it."""
