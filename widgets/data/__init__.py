"""Imported tables: bringing them in, viewing and correcting them."""
