"""Limits on input, well above real use. Past one comes a quick refusal that names it."""

MAX_FILE_SIZE = 256 * 1024 * 1024  # in bytes, or in characters once decoded
MAX_DEPTH = 150  # of one expression or value, and of namespaces; later layers recurse over these
MAX_DIGITS = 1000  # of a number, and the size of its exponent
MAX_BROKEN = 2000  # statements that cannot be read, before the file is taken for something else
MAX_SLIPS = 25  # that are mended in one statement by reading it again
