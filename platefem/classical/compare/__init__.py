"""The methods side by side, and why they differ."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
