"""One rectangular panel, by the methods of the hand tables."""
