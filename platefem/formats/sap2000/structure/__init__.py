"""From the tables to a mesh with its properties and restraints."""
