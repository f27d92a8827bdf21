"""The judge. Only the names in `__all__` are public; the sub-packages are its inner workings."""
