"""The panel of a sensitivity analysis."""
