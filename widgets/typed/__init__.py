"""The panel of typed curves."""
