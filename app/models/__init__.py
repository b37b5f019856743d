"""A package for each kind of item, and the catalogue of them.

A package's `item` module holds the saved fields, and its `kind` module the catalogue entry. Both load at start-up. The
modules that compute load on first use, so that the window does not wait for SciPy.
"""
