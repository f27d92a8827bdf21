"""Estimators of H and of the covariance, to tell a bad generator from a bad estimator."""

from fbmcheck.validation.estimators.covariance import EmpiricalCovariance, empirical_covariance
from fbmcheck.validation.estimators.hurst import estimate_hurst
from fbmcheck.validation.estimators.result import Estimate

__all__ = ["EmpiricalCovariance", "Estimate", "empirical_covariance", "estimate_hurst"]
