"""Pictures that compare meshes, methods and programs."""
