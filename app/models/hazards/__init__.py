"""The hazard register."""
