"""Pure passes on formulas. Each states the form of its output."""
