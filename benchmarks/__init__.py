"""Benchmarks beside the peers. `python -m benchmarks --help` tells how to run them."""
