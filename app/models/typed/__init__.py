"""Curves that are typed or pasted."""
