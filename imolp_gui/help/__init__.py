"""The manual inside the application, and the About box."""
