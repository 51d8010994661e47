"""One module for each target. Its `measure(bench)` returns the table for docs/performance.md."""
