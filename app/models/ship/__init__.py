"""The ship that the study describes."""
