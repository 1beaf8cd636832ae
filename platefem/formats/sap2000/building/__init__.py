"""A SAP2000 model described as slabs, beams, columns and walls, which is what design reads."""
