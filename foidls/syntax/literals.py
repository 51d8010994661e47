"""The values of numbers and dates."""

from __future__ import annotations

import datetime
import re
from fractions import Fraction

from foidls.syntax.lexing import Token
from foidls.syntax.limits import MAX_DIGITS
from foidls.syntax.notes import ReadingError, note, quote, syntax_error
from foidls.syntax.tree import Dialect

IDP3_LARGEST_INTEGER = 2**31 - 1


def number_value(token: Token, dialect: Dialect) -> int | Fraction:
    text = token.text
    if len(text) < 10 and text.isdigit():
        return int(text)
    digits, _, exponent = text.lower().partition("e")
    if len(text) > MAX_DIGITS or abs(int(exponent or 0)) > MAX_DIGITS:
        raise ReadingError(note("limit-exceeded", f"this number has more than {MAX_DIGITS} digits", token.at))
    if exponent or "." in digits:
        return Fraction(text)
    if dialect is Dialect.IDP3 and int(text) > IDP3_LARGEST_INTEGER:
        raise syntax_error(f"IDP3's integers end at {IDP3_LARGEST_INTEGER}", token.at)
    return int(text)


def date_value(token: Token) -> datetime.date:
    try:
        if not token.text.startswith("#TODAY"):
            return datetime.date(*map(int, token.text[1:].split("-")))
        years, months, days = map(int, re.findall(r"[-+]?\d+", token.text) or (0, 0, 0))
        return _add_months(datetime.date.today(), 12 * years + months) + datetime.timedelta(days)
    except (ValueError, OverflowError):
        raise syntax_error(f"{quote(token.text)} is not a day of the calendar", token.at) from None


def _add_months(day: datetime.date, months: int) -> datetime.date:
    import calendar

    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    first = datetime.date(year, month + 1, 1)
    return first.replace(day=min(day.day, calendar.monthrange(year, month + 1)[1]))
