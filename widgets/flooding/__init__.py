"""The panels of flooding models and of totals."""
