"""The force and moment that cross a line on a floor.

The forces of beams, walls and spread supports are shared over the sides or cells around each node.
A straight cut through a rigid head counts the head in n, v, m and length, with the column's force
on its axis. If supports hold the head on both sides of the cut, the totals come from recovered
fields, which leave heads out. With P-Delta, v is normal to the deflected slab.
"""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
