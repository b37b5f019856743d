"""Bayesian networks in the files of other programs."""
