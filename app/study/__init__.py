"""The document: items, edits, evaluation, saving and migrations.

Each kind of item has a package. Its `item` module holds only the saved fields and loads at start-up; the modules
that compute load on first use, so that the window does not wait for SciPy.
"""
