"""The list of the study's items."""
