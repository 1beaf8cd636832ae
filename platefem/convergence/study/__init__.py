"""Finer and finer meshes, and the error bound of each quantity."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
