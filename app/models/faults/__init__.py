"""Fault trees."""
