"""Turning what the user names into something that can be called for paths."""
