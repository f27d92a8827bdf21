"""Reading saved paths: one format or step a file."""

from fbmcheck.validation.readers.options import ReadOptions
from fbmcheck.validation.readers.read import looks_like_data, read_paths
from fbmcheck.validation.readers.saved import SavedPaths

__all__ = ["ReadOptions", "SavedPaths", "looks_like_data", "read_paths"]
