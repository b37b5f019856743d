"""Charts on the screen and as figures."""
