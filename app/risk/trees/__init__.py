"""Event trees."""
