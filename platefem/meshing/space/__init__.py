"""Walls, shells, columns and frames: all that is not a floor."""
