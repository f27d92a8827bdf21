"""Carrying a certification from its cases to its verdict."""
