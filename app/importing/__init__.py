"""Spreadsheets and other files in."""
