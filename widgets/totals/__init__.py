"""The panel of totals."""
