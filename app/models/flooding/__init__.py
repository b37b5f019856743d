"""Risk from a ship's own damage-stability results."""
