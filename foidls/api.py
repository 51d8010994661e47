"""The Python API: paths or text in, plain data out."""
