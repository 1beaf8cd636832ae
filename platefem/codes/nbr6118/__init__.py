"""ABNT NBR 6118, design of concrete structures."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
