"""The structure that a solver takes, and how a model becomes one."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
