"""The generators' own float64 autocovariances, one process a file."""
