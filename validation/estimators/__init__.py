"""Estimators of H, one a file, so that a bad generator can be told from a bad estimator."""
