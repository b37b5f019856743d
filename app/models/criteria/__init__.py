"""Acceptance criteria."""
