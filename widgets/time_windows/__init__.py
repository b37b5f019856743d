"""The panel of time windows."""
