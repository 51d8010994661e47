"""Propagation without data: what is certainly true or false, as formulas over the input symbols."""
