"""Flat regions, meshed so that cell edges follow every feature.

A face along the main axes gets a grid, shared with such neighbours, with a line through every
corner and point. Features under a quarter of a cell out of line share one slightly bent line, if
they are three quarters of a cell apart along it or under 5 mm out of line. A face loses its grid
if its edge is too coarse for a narrow gap beside it. A four-sided face with opposite sides divided
alike is mapped. Any other gets frontal triangles, graded down near small features, smoothed and
paired into quads with no angle over 155°. Coordinates are rounded to about 0.02 mm, in axes taken
from the drawing. A circle has a corner wherever a line meets it, and no side under three
snapping tolerances.
"""

from platefem.released import forward_names

__getattr__ = forward_names(__name__)
