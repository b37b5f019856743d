"""The panel of fault trees."""
