"""Wording that messages of all layers share."""

from __future__ import annotations


def counted(number: int, noun: str, plural: str = "", *, zero: str = "no") -> str:
    """Return "no rules", "1 rule" or "2,000 rules"."""
    return f"{f'{number:,}' if number else zero} {noun if number == 1 else plural or noun + 's'}"
