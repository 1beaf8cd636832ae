"""A DXF file reduced to strokes and labels, in metres."""
