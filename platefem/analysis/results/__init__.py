"""What an analysis returns, and what is read from it."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
