"""Beams by hand, run by run."""
