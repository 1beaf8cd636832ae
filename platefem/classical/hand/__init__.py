"""The hand procedure: slabs, then beams, then columns and walls."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
