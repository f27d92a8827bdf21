"""Holding each built-in generator to the accuracy that it declares."""
