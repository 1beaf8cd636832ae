"""Summaries for people at a terminal."""
