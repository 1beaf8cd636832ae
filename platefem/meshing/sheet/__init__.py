"""Flat regions, meshed so that cell edges follow every feature."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
