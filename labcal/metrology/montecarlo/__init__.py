"""Propagation of distributions by the Monte Carlo method (JCGM 101)."""
