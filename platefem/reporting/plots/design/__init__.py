"""Pictures of reinforcement."""
