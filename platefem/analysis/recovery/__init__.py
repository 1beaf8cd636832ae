"""Forces and moments from the solved motions.

A node takes the mean of its raw values where no fit is sound: in a strip one cell wide, on an edge
or a crease within two or three cells of a crease's end, or where the fit would magnify errors.
"""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
