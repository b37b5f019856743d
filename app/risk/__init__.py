"""The mathematics: pure functions and frozen values over NumPy and SciPy."""
