"""Slabs from the moments of the hand tables."""
