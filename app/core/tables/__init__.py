"""Imported tables as a study keeps them, and the reading of their cells as numbers, dates and categories."""
