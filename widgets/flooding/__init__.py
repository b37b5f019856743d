"""The panel of flooding models."""
