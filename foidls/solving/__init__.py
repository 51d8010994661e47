"""Exact reasoning on what propagation leaves."""
