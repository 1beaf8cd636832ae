"""A meshed model as a SAP2000 text file."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
