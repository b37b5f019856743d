"""The panels of designs and of their comparison."""
