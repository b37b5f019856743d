"""Risk control options, and the decision among them."""
