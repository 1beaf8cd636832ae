"""What makes a model wrong or doubtful."""
