"""Meshes that come from Gmsh files."""
