"""Naming the fault that explains the evidence."""
