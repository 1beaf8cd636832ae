"""Beams."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
