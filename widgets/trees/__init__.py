"""The panel of event trees."""
