"""Alternative designs, and their comparison with a reference."""
