"""Saying no to a request, as opposed to failing at it."""


class RefusedError(Exception):
    """What was asked for cannot be done. The message tells the user why."""
