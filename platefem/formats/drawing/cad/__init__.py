"""A DXF file reduced to strokes and labels, in metres.

Where layer names say nothing, the layers of beams and columns are those beside their labels. Four
or more small shapes spread over the floor are its columns. With no labels either, one outline
round such shapes is a flat slab, and slender outlines in it are walls.
"""
