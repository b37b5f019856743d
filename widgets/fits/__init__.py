"""The panels of fits and of published profiles."""
