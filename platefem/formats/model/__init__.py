"""Model files and their schema."""
