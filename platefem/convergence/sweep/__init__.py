"""A model solved for many values of its parameters."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
