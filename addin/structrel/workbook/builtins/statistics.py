"""Sums, means, spreads, ranks and straight-line fits."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Sequence

from structrel.cells.values import CellError
from structrel.workbook.builtins.arithmetic import total
from structrel.workbook.builtins.collecting import (
    arrays_in,
    counted,
    filled,
    numbers,
    numbers_in,
    numbers_with_few_zeros,
    numbers_with_text,
    once_for_a_range,
    pairs,
    sorted_numbers,
)
from structrel.workbook.builtins.declaration import Arrays, builtin, to_area
from structrel.workbook.engine.arrays import Array
from structrel.workbook.engine.cells import Reference
from structrel.workbook.engine.signals import DIV0, NA, VALUE, require, vouch
from structrel.workbook.engine.values import Areas, Value, first, number_in, to_15_digits

Sample = list[float]

_BLIND_TO_ZEROS = ("SUM", "MIN", "MAX")
"""To these, many zeros are the same as one."""


def mean(sample: Sample) -> float:
    return total(sample) / len(sample)


def _deviations(sample: Sample) -> Sample:
    centre = math.fsum(sample) / len(sample)
    return [value - centre for value in sample] if min(sample) < max(sample) else [0.0] * len(sample)


def _co_moment(left: Sample, right: Sample) -> float:
    return math.fsum(x * y for x, y in zip(_deviations(left), _deviations(right), strict=True))


def variance(sample: Sample, lost: int = 1) -> float:
    return _co_moment(sample, sample) / (len(sample) - lost)


def _standard_moment(sample: Sample, order: int, lost: int) -> float:
    spread = math.sqrt(variance(sample, lost))
    return math.fsum((deviation / spread) ** order for deviation in _deviations(sample))


def _skewness(sample: Sample) -> float:
    n = len(sample)
    return n / ((n - 1) * (n - 2)) * _standard_moment(sample, 3, 1)


def _population_skewness(sample: Sample) -> float:
    require(len(sample) > 2, DIV0)
    return _standard_moment(sample, 3, 0) / len(sample)


def _kurtosis(sample: Sample) -> float:
    n = len(sample)
    return (n * (n + 1) / (n - 1) * _standard_moment(sample, 4, 1) - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3))


def _some(sample: Sample, positive: bool = False) -> Sample:
    require(sample and (not positive or min(sample) > 0))
    return sample


def _modes(sample: Sample) -> Sample:
    counts = Counter(sample)
    most = max(counts.values(), default=0)
    require(most > 1, NA)
    return [value for value, count in counts.items() if count == most]


def _at_position(sample: Sample, position: float) -> float:
    """Interpolate in the sorted sample, whose positions count from 0."""
    position = to_15_digits(position + 1) - 1
    require(0 <= position <= len(sample) - 1)
    ordered, below = sorted(sample), int(position)
    return ordered[below] + (position - below) * (ordered[math.ceil(position)] - ordered[below])


def percentile(sample: Sample, fraction: float) -> float:
    require(0 <= fraction <= 1)
    return _at_position(sample, fraction * (len(sample) - 1))


def exclusive_percentile(sample: Sample, fraction: float) -> float:
    return _at_position(sample, fraction * (len(sample) + 1) - 1)


def smallest(sample: Sample, rank: float) -> float:
    require(1 <= rank <= len(sample))
    return sorted(sample)[int(rank) - 1]


def largest(sample: Sample, rank: float) -> float:
    require(1 <= rank <= len(sample))
    return sorted(sample)[-math.ceil(rank)]


OF_A_SAMPLE: dict[str, Callable[[Sample], float | Array]] = {
    "SUM": total,
    "SUMSQ": lambda sample: total([value * value for value in sample]),
    "PRODUCT": lambda sample: math.prod(sample) if sample else 0.0,
    "MIN": lambda sample: min(sample, default=0.0),
    "MAX": lambda sample: max(sample, default=0.0),
    "AVERAGE": mean,
    "MEDIAN": lambda sample: percentile(sample, 0.5),
    "GEOMEAN": lambda sample: math.exp(mean([math.log(value) for value in _some(sample, positive=True)])),
    "HARMEAN": lambda sample: 1 / mean([1 / value for value in _some(sample, positive=True)]),
    "AVEDEV": lambda sample: mean([abs(deviation) for deviation in _deviations(_some(sample))]),
    "DEVSQ": lambda sample: _co_moment(_some(sample), sample),
    "SKEW": _skewness,
    "SKEW.P": _population_skewness,
    "KURT": _kurtosis,
    "MODE.MULT": lambda sample: Array.column(_modes(sample)),
    **dict.fromkeys(("MODE", "MODE.SNGL"), lambda sample: _modes(sample)[0]),
    **dict.fromkeys(("VAR", "VAR.S"), lambda sample: variance(sample)),
    **dict.fromkeys(("VARP", "VAR.P"), lambda sample: variance(sample, lost=0)),
    **dict.fromkeys(("STDEV", "STDEV.S"), lambda sample: math.sqrt(variance(sample))),
    **dict.fromkeys(("STDEVP", "STDEV.P"), lambda sample: math.sqrt(variance(sample, lost=0))),
}
OF_A_SAMPLE_AND_A_NUMBER: dict[str, Callable[[Sample, float], float]] = {
    "LARGE": largest,
    "SMALL": smallest,
    "PERCENTILE.EXC": exclusive_percentile,
    "QUARTILE.EXC": lambda sample, quarter: exclusive_percentile(sample, int(quarter) / 4),
    **dict.fromkeys(("PERCENTILE", "PERCENTILE.INC"), percentile),
    **dict.fromkeys(("QUARTILE", "QUARTILE.INC"), lambda sample, quarter: percentile(sample, math.floor(quarter) / 4)),
}


def _slope(y: Sample, x: Sample) -> float:
    return _co_moment(x, y) / _co_moment(x, x)


def _correlation(y: Sample, x: Sample) -> float:
    return _co_moment(x, y) / math.sqrt(_co_moment(x, x) * _co_moment(y, y))


def _standard_error(y: Sample, x: Sample) -> float:
    return math.sqrt(max(0.0, _co_moment(y, y) - _slope(y, x) * _co_moment(x, y)) / (len(x) - 2))


_OF_PAIRS: dict[str, Callable[[Sample, Sample], float]] = {
    "SLOPE": _slope,
    "INTERCEPT": lambda y, x: mean(y) - _slope(y, x) * mean(x),
    "RSQ": lambda y, x: _correlation(y, x) ** 2,
    "STEYX": _standard_error,
    "COVARIANCE.S": lambda y, x: _co_moment(x, y) / (len(x) - 1),
    **dict.fromkeys(("COVAR", "COVARIANCE.P"), lambda y, x: _co_moment(x, y) / len(x)),
    **dict.fromkeys(("CORREL", "PEARSON"), _correlation),
}


def _declare_of_a_sample(name: str, base: str, collect: Callable[[Sequence[Value]], Sample]) -> None:
    @builtin(name)
    def of_a_sample(value: Value, *others: Value) -> float | Array:
        values = [value, *others]
        result = once_for_a_range(name, values, lambda: OF_A_SAMPLE[base](collect(values)))
        if None in values:  # Such as a look-up that found a blank.
            given = [one for one in values if one is not None]
            harmless = name in _BLIND_TO_ZEROS and result == OF_A_SAMPLE[base](collect(given))
            vouch(harmless, f"its {name} is given a blank, which Excel may count as 0 or skip")
        return result


def _declare_of_a_sample_and_a_number(name: str) -> None:
    @builtin(name)
    def of_a_sample_and_a_number(sample: Value, number: float) -> float:
        return OF_A_SAMPLE_AND_A_NUMBER[name](sorted_numbers(sample), number)


def _declare_of_pairs(name: str) -> None:
    @builtin(name)
    def of_pairs(y: Array, x: Array) -> float:
        return _OF_PAIRS[name](*pairs(y, x))


for _name in OF_A_SAMPLE:
    _declare_of_a_sample(_name, _name, numbers_with_few_zeros if _name in _BLIND_TO_ZEROS else numbers)
for _name in ("AVERAGE", "MIN", "MAX", "STDEV", "STDEVP", "VAR", "VARP"):
    _declare_of_a_sample(f"{_name}A", _name, numbers_with_text)
for _name in OF_A_SAMPLE_AND_A_NUMBER:
    _declare_of_a_sample_and_a_number(_name)
for _name in _OF_PAIRS:
    _declare_of_pairs(_name)


@builtin("FORECAST", "FORECAST.LINEAR")
def forecast(at: float, known_y: Array, known_x: Array) -> float:
    y, x = pairs(known_y, known_x)
    return mean(y) + _slope(y, x) * (at - mean(x))


@builtin("COUNT")
def count_numbers(*values: Value) -> float:
    def counts_directly(value: Value) -> bool:
        single = first(value)
        return number_in(single) is not None if isinstance(single, str) else not isinstance(single, CellError)

    ranges = [value for value in values if arrays_in(value)]
    in_ranges = once_for_a_range("COUNT", ranges, lambda: sum(n for cell, n in counted(ranges) if type(cell) is float))
    return in_ranges + sum(counts_directly(value) for value in values if not arrays_in(value))


@builtin("COUNTA")
def count_filled(*values: Value) -> float:
    return once_for_a_range("COUNTA", values, lambda: sum(times for _, times in counted(values)))


@builtin("COUNTBLANK")
def count_blank(cells: Reference) -> float:
    return cells.box.size - sum(cell != "" for cell in filled([cells]))


def _ranks(number: float, cells: Value, ascending: float) -> tuple[int, int]:
    """The first and the last of the places that the values equal to `number` share. Errors are skipped."""
    require(isinstance(cells, Reference | Areas), cells if isinstance(cells, CellError) else VALUE)
    sample = once_for_a_range("RANK", [cells], lambda: sorted(cell for cell in filled([cells]) if type(cell) is float))
    below, not_above = bisect_left(sample, number), bisect_right(sample, number)
    require(below < not_above, NA)
    return (below + 1, not_above) if ascending else (len(sample) - not_above + 1, len(sample) - below)


@builtin("RANK", "RANK.EQ")
def rank(number: float, cells: Value, ascending: float = 0.0) -> float:
    return _ranks(number, cells, ascending)[0]


@builtin("RANK.AVG")
def average_rank(number: float, cells: Value, ascending: float = 0.0) -> float:
    return sum(_ranks(number, cells, ascending)) / 2


@builtin("FREQUENCY")
def frequency(data: Arrays, bins: Array) -> Array:
    sample, edges = numbers([data if isinstance(data, Areas) else to_area(data).array()]), numbers_in(bins) or [0.0]
    order = sorted(range(len(edges)), key=edges.__getitem__)
    counts = Counter(next((index for index in order if value <= edges[index]), len(edges)) for value in sample)
    return Array.column(float(counts[index]) for index in range(len(edges) + 1))


@builtin("TRIMMEAN")
def trimmed_mean(values: Value, fraction: float) -> float:
    sample = sorted(_some(numbers([values])))
    require(0 <= fraction < 1)
    cut = int(to_15_digits(len(sample) * fraction / 2))
    return mean(sample[cut : len(sample) - cut])


@builtin("PROB")
def probability_between(values: Array, probabilities: Array, low: float, high: float | None = None) -> float:
    sample, weights = pairs(values, probabilities)
    require(math.isclose(math.fsum(weights), 1, rel_tol=1e-12))
    vouch(min(weights) >= 0, "its PROB has a negative probability")
    high = low if high is None else high
    return total([weight for value, weight in zip(sample, weights, strict=True) if low <= value <= high])


@builtin("PERCENTOF")
def share_of(part: Value, whole: Value) -> float:
    return total(numbers([part])) / total(numbers([whole]))
