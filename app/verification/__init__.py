"""The cases behind “Verify installation”."""
