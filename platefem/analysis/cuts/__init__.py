"""The force and moment that cross a line on a floor."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
