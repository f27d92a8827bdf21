"""Naming the fault of a Gaussian generator that has failed. Nothing here changes a verdict."""
