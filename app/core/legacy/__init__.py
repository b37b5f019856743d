"""LEGACY: for the kinds that still describe while they compute."""
