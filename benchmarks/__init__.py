"""Measurements of speed, memory and accuracy. ``python -m benchmarks`` prints the first two."""
