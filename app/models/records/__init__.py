"""Curves from casualty records and the size of the fleet."""
