"""Solid, waffle and voided slabs compared on a panel."""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
