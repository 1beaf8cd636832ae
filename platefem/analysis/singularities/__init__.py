"""The places where theory says that a field has no limit."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
