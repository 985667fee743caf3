"""Counting days without weekends and holidays."""

import re
from collections.abc import Callable, Sequence

from structrel.workbook.builtins.collecting import filled
from structrel.workbook.builtins.dates import days_since_monday
from structrel.workbook.builtins.declaration import Strict, builtin, to_strict_number
from structrel.workbook.engine.evaluator import Evaluator
from structrel.workbook.engine.signals import VALUE, require, vouch
from structrel.workbook.engine.values import Value, to_integer
from structrel.workbook.model import Scalar


def _weekend(code: Scalar) -> set[int]:
    """The free days, from 0 for Monday: of seven digits such as "0000011", or of Excel's number for a day or two."""
    if isinstance(code, str):
        require(re.fullmatch("[01]{7}", code), VALUE)
        return {day for day, digit in enumerate(code) if digit == "1"}
    number = 1 if code is None else to_integer(code)
    require(1 <= number <= 7 or 11 <= number <= 17)
    return {(number + 4) % 7, (number + 5) % 7} if number <= 7 else {(number - 12) % 7}


def _calendar(evaluator: Evaluator, weekend: set[int], holidays: Sequence[Value]) -> Callable[[int], bool]:
    """Whether a day is a working day."""
    dates = [to_strict_number(day) for day in filled(holidays)]
    require(min(dates, default=0) >= 0)
    free = set(map(int, dates))
    return lambda day: days_since_monday(evaluator, day) not in weekend and day not in free


@builtin("WORKDAY.INTL")
def days_later(evaluator: Evaluator, start: Strict, days: Strict, weekend: Scalar = None, *holidays: Value) -> float:
    require(start >= 0)
    require(len(_weekend(weekend)) < 7, VALUE)
    vouch(days >= 0 or days.is_integer(), "its WORKDAY goes back by a part of a day")
    is_worked = _calendar(evaluator, _weekend(weekend), holidays)
    day, left = int(start), abs(int(days))
    while left:
        day += 1 if days > 0 else -1
        left -= is_worked(day)
    return day


@builtin("NETWORKDAYS.INTL")
def count_days(evaluator: Evaluator, start: Strict, end: Strict, weekend: Scalar = None, *holidays: Value) -> float:
    require(min(start, end) >= 0)
    low, high = sorted((int(start), int(end)))
    count = sum(map(_calendar(evaluator, _weekend(weekend), holidays), range(low, high + 1)))
    return count if int(start) <= int(end) else -count


@builtin("WORKDAY")
def weekdays_later(evaluator: Evaluator, start: Strict, days: Strict, *holidays: Value) -> float:
    return days_later(evaluator, start, days, None, *holidays)


@builtin("NETWORKDAYS")
def count_weekdays(evaluator: Evaluator, start: Strict, end: Strict, *holidays: Value) -> float:
    return count_days(evaluator, start, end, None, *holidays)
