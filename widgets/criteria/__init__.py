"""The panel of acceptance criteria."""
