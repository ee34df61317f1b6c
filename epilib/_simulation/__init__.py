"""Solving the equations: one run, many runs, and what varies between them."""
