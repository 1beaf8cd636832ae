"""Frames: their sections, axes and bars."""
