"""Instantiation: formulas and data in, a network out."""
