"""Areas: their sections, axes and cells."""
