"""The panel of the ship."""
