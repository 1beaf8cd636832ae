"""Slabs from finite elements or a grillage."""
