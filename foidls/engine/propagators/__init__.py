"""The fixpoint on a network: one module per kind of constraint."""
