"""The judge of linear fractional stable motion."""

from fbmcheck.validation.families.stable.judge import StableJudge

__all__ = ["StableJudge"]
