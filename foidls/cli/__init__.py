"""The foidls command."""
