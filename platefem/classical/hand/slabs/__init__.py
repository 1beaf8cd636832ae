"""Slabs by hand, panel by panel."""
