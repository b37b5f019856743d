"""The panels of risk control options and of the decision among them."""
