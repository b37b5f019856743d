"""Fitted mixtures, and the published ones of ship types."""
