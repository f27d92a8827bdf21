"""Timing generators side by side: what `fbmcheck bench` measures, fits and draws."""
