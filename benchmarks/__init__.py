"""Time epilib beside its peers. `python -m benchmarks` prints the tables of book/performance.md."""
