"""Benchmarks, run from the repository's root. See docs/benchmarks.md."""
