"""Fault trees: exact probabilities, cut sets and importance."""
