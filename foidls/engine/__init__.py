"""Polynomial propagation on arrays, with a reason for every derived fact."""
