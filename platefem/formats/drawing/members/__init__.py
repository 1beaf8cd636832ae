"""The members that the strokes and labels describe."""
