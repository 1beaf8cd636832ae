"""Plates with unknowns of their own: Morley's, Argyris's and any of scikit-fem."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
