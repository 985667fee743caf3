"""Dates and times, as serial numbers. Excel's calendar has a 29 February 1900, which is day 60."""

import calendar
import math
from datetime import date, datetime

from structrel.workbook.builtins.declaration import Strict, builtin
from structrel.workbook.engine.evaluator import Evaluator
from structrel.workbook.engine.signals import VALUE, require
from structrel.workbook.engine.values import to_15_digits, to_number
from structrel.workbook.model import Scalar

_LAST_DAY = 2_958_465
_HALF_SECOND = 0.5 / 86_400
_DAY_ZERO = date(1899, 12, 30).toordinal()


def _days_skipped(evaluator: Evaluator) -> int:
    """From the workbook's serial numbers to those that count from 1900."""
    return 1462 if evaluator.calculation.book.dates_from_1904 else 0


def _calendar_date(evaluator: Evaluator, serial: float) -> tuple[int, int, int]:
    day = int(serial + _HALF_SECOND) + _days_skipped(evaluator)
    require(serial >= 0 and day <= _LAST_DAY)
    if day <= 60:
        return (1900, 1, day) if day <= 31 else (1900, 2, day - 31)
    return date.fromordinal(_DAY_ZERO + day).timetuple()[:3]


@builtin("DATE")
def serial_of(evaluator: Evaluator, year: float, month: float, day: float) -> float:
    year, month, day = (math.floor(to_15_digits(part)) for part in (year, month, day))
    require(0 <= year <= 9999)
    year, month = divmod(12 * (year + 1900 * (year < 1900)) + month - 1, 12)
    require(1 <= year <= 9999)
    first_day = date(year, month + 1, 1).toordinal() - _DAY_ZERO
    serial = first_day - (first_day < 61) + day - 1
    require(_days_skipped(evaluator) <= serial <= _LAST_DAY)
    return serial - _days_skipped(evaluator)


@builtin("YEAR")
def year_of(evaluator: Evaluator, serial: float) -> float:
    return _calendar_date(evaluator, serial)[0]


@builtin("MONTH")
def month_of(evaluator: Evaluator, serial: float) -> float:
    return _calendar_date(evaluator, serial)[1]


@builtin("DAY")
def day_of(evaluator: Evaluator, serial: float) -> float:
    return _calendar_date(evaluator, serial)[2]


@builtin("EOMONTH")
def end_of_month(evaluator: Evaluator, serial: Strict, months: Strict) -> float:
    year, month, _ = _calendar_date(evaluator, serial)
    return serial_of(evaluator, year, month + int(months) + 1, 0)


@builtin("EDATE")
def months_later(evaluator: Evaluator, serial: Strict, months: Strict) -> float:
    year, month, day = _calendar_date(evaluator, serial)
    return min(serial_of(evaluator, year, month + int(months), day), end_of_month(evaluator, serial, months))


@builtin("DAYS")
def days_between(end: float, start: float) -> float:
    require(min(start, end) >= 0 and max(start, end) < _LAST_DAY + 1)
    return int(end) - int(start)


def days_since_monday(evaluator: Evaluator, serial: float) -> int:
    require(0 <= serial < _LAST_DAY + 1)
    return (int(serial) + _days_skipped(evaluator) - 2) % 7


@builtin("WEEKDAY")
def weekday(evaluator: Evaluator, serial: float, numbering: int = 1) -> float:
    require(1 <= numbering <= 3 or 11 <= numbering <= 17)
    first_day = {1: calendar.SUNDAY, 2: calendar.MONDAY, 3: calendar.MONDAY}.get(numbering, numbering - 11)
    return (days_since_monday(evaluator, serial + _HALF_SECOND * (serial >= 0)) - first_day) % 7 + (numbering != 3)


@builtin("ISOWEEKNUM")
def iso_week(evaluator: Evaluator, serial: float) -> float:
    """A week belongs to the year of its Thursday."""
    thursday = int(serial) - days_since_monday(evaluator, serial) + 3
    return 52 if thursday < 1 else (thursday - serial_of(evaluator, year_of(evaluator, thursday), 1, 1)) // 7 + 1


@builtin("WEEKNUM")
def week(evaluator: Evaluator, serial: Strict, numbering: Strict | None = None) -> float:
    system = 1 if numbering is None else int(numbering)
    if system == 21:
        return iso_week(evaluator, serial)
    require(system != 3)
    new_year = serial_of(evaluator, year_of(evaluator, serial), 1, 1)
    return (int(serial + _HALF_SECOND) - new_year + weekday(evaluator, new_year, system) - 1) // 7 + 1


@builtin("NOW")
def now(evaluator: Evaluator) -> float:
    return evaluator.calculation.book.serial(datetime.now().replace(microsecond=0))


@builtin("TODAY")
def today(evaluator: Evaluator) -> float:
    return int(now(evaluator))


@builtin("TIME")
def time_of(hour: int, minute: int, second: int) -> float:
    seconds = 3600 * hour + 60 * minute + second
    require(seconds >= 0 and max(hour, minute, second) <= 32_767)
    return seconds % 86_400 / 86_400


def _seconds(serial: float) -> int:
    require(0 <= serial < _LAST_DAY + 1)
    return int(serial % 1 * 86_400 + 0.5) % 86_400


@builtin("HOUR")
def hour_of(serial: float) -> float:
    return _seconds(serial) // 3600


@builtin("MINUTE")
def minute_of(serial: float) -> float:
    return _seconds(serial) // 60 % 60


@builtin("SECOND")
def second_of(serial: float) -> float:
    return _seconds(serial) % 60


@builtin("DATEVALUE")
def date_value(text: Scalar) -> float:
    serial = to_number(text)
    require(isinstance(text, str) and "-" in text[1:], VALUE)
    return serial


@builtin("TIMEVALUE")
def time_value(text: Scalar) -> float:
    serial = to_number(text)
    require(isinstance(text, str) and (":" in text or "-" in text[1:]), VALUE)
    return serial % 1
