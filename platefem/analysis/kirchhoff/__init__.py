"""Morley's and Argyris's triangles, which have unknowns of their own."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
