"""Pictures of a model, its mesh and its results."""
