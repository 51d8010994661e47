"""Findings that take a solver, on problems that have no conflict: one file for each."""
