"""The total over several hazards."""
