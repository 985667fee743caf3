"""Rounding, powers, trigonometry and sums."""

import math
import random
from collections.abc import Callable, Iterable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from functools import partial, reduce
from operator import add

from scipy import special

from structrel.workbook.builtins.collecting import filled, numbers, pairs
from structrel.workbook.builtins.declaration import Strict, builtin, to_strict_number
from structrel.workbook.engine.arrays import Array, check_size, elementwise
from structrel.workbook.engine.evaluator import Evaluator
from structrel.workbook.engine.operators import divide, power, snapped_sum
from structrel.workbook.engine.signals import DIV0, NUM, VALUE, Failure, require, vouch
from structrel.workbook.engine.values import Value, as_decimal, checked, to_15_digits
from structrel.workbook.model import Scalar

_LARGEST_ANGLE = 2.0**27
_ALL_DIGITS = Context(prec=1000)


def _of_angle(function: Callable[[float], float]) -> Callable[[float], float]:
    return lambda angle: function(angle) if abs(angle) < _LARGEST_ANGLE else math.nan


_OF_ONE_NUMBER: dict[str, Callable[[float], float]] = {
    **{name.upper(): getattr(math, name) for name in ("sqrt", "exp", "log10", "degrees", "radians", "gamma")},
    **{name.upper(): getattr(math, name) for name in ("asin", "acos", "atan", "sinh", "cosh", "tanh")},
    **{name.upper(): getattr(math, name) for name in ("asinh", "acosh", "atanh")},
    "ABS": abs,
    "LN": math.log,
    "SIN": _of_angle(math.sin),
    "COS": _of_angle(math.cos),
    "TAN": _of_angle(math.tan),
    "COT": _of_angle(lambda x: 1 / math.tan(x)),
    "SEC": _of_angle(lambda x: 1 / math.cos(x)),
    "CSC": _of_angle(lambda x: 1 / math.sin(x)),
    "ACOT": lambda x: math.atan2(1, x),
    "ACOTH": lambda x: math.atanh(1 / x) if abs(x) > 1 else math.nan,
    "COTH": _of_angle(lambda x: 1 / math.tanh(x)),
    "SECH": _of_angle(lambda x: 1 / math.cosh(x) if abs(x) < 710 else 0),
    "CSCH": _of_angle(lambda x: 1 / math.sinh(x) if abs(x) < 710 else 0),
    "SIGN": lambda x: (x > 0) - (x < 0),
    "INT": lambda x: math.floor(to_15_digits(x) if abs(x) < 1e15 else x),
    "EVEN": lambda x: math.copysign(2 * math.ceil(to_15_digits(abs(x)) / 2), x),
    "ODD": lambda x: math.copysign(2 * math.ceil((to_15_digits(abs(x)) + 1) / 2) - 1, x),
    "FACT": lambda x: math.factorial(int(x)) if 0 <= x < 171 else math.nan,
    "GAMMALN": lambda x: math.lgamma(x) if x > 0 else math.nan,
    "GAMMALN.PRECISE": lambda x: math.lgamma(x) if x > 0 else math.nan,
    "FISHER": math.atanh,
    "FISHERINV": math.tanh,
}


def _declare(name: str, function: Callable[[float], float]) -> None:
    @builtin(name)
    def of_one_number(number: float) -> float:
        try:
            return function(number)
        except ValueError:
            raise Failure(NUM) from None


for _name, _function in _OF_ONE_NUMBER.items():
    _declare(_name, _function)

builtin("POWER")(power)


@builtin("PI")
def pi() -> float:
    return math.pi


@builtin("SQRTPI")
def root_of_pi_times(number: Strict) -> float:
    require(number >= 0)
    return math.sqrt(math.pi * number)


@builtin("LOG")
def logarithm(number: float, base: float = 10.0) -> float:
    require(number > 0 and base > 0)
    return math.log10(number) if base == 10 else math.log(number) / math.log(base)


@builtin("ATAN2")
def angle(x: float, y: float) -> float:
    require(x or y, DIV0)
    return math.atan2(y, x)


def rounded(number: float, digits: float, rounding: str = ROUND_HALF_UP) -> Decimal:
    """Rounds the decimal number that Excel shows, so that 2.675 goes to 2.68."""
    step = Decimal(1).scaleb(-max(-400, min(int(to_15_digits(digits)), 400)))
    return as_decimal(number).quantize(step, rounding, _ALL_DIGITS)


@builtin("ROUND")
def round_to_nearest(number: float, digits: float) -> float:
    return float(rounded(number, digits))


@builtin("ROUNDUP")
def round_up(number: float, digits: float) -> float:
    return float(rounded(number, digits, ROUND_UP))


@builtin("ROUNDDOWN", "TRUNC")
def round_down(number: float, digits: float = 0.0) -> float:
    return float(rounded(number, digits, ROUND_DOWN))


def _to_multiple(number: float, step: float, whole: Callable[[float], float]) -> float:
    """The quotient is taken to 15 digits, or 0.3 would hold 0.1 only twice."""
    return step * whole(to_15_digits(number / step)) if number and step else 0.0


@builtin("MROUND")
def round_to_multiple(number: Strict, step: Strict) -> float:
    """The quotient is taken as it is: Microsoft's reference has MROUND(6.05,0.1) = 6.0 and MROUND(7.05,0.1) = 7.1."""
    require(number * step >= 0)
    return step * math.floor(number / step + 0.5) if step else 0.0


@builtin("FLOOR")
def floor(number: float, step: float) -> float:
    require(number <= 0 or step >= 0)
    require(step or not number, DIV0)
    return _to_multiple(number, step, math.floor)


@builtin("CEILING")
def ceiling(number: float, step: float) -> float:
    require(number <= 0 or step >= 0)
    return _to_multiple(number, step, math.ceil)


@builtin("FLOOR.MATH", "FLOOR.PRECISE")
def floor_math(number: float, step: float | None = None, towards_zero: float = 0.0) -> float:
    return _to_multiple(number, 1 if step is None else abs(step), math.trunc if towards_zero else math.floor)


@builtin("CEILING.MATH", "CEILING.PRECISE", "ISO.CEILING")
def ceiling_math(number: float, step: float | None = None, away_from_zero: float = 0.0) -> float:
    whole = math.floor if away_from_zero and number < 0 else math.ceil
    return _to_multiple(number, 1 if step is None else abs(step), whole)


@builtin("MOD")
def remainder(number: float, divisor: float) -> float:
    vouch(abs(divide(number, divisor)) < 1_125_900_000_000, "its MOD is beyond the range of some versions of Excel")
    return number % divisor


@builtin("QUOTIENT")
def quotient(number: Strict, divisor: Strict) -> float:
    return math.trunc(number / divisor)


@builtin("COMBIN")
def combinations(count: float, chosen: float) -> float:
    require(0 <= int(chosen) <= count and chosen >= 0 and min(chosen, count - chosen) < 1100)
    return math.comb(int(count), int(chosen))


@builtin("PERMUT")
def permutations(count: float, chosen: float) -> float:
    require(0 <= int(chosen) <= count and 0 <= chosen < 171)
    return math.perm(int(count), int(chosen))


@builtin("PERMUTATIONA")
def permutations_with_repeats(count: float, chosen: float) -> float:
    require(count >= 0 and chosen >= 0)
    return math.pow(int(count), int(chosen))


def _whole_numbers(values: Iterable[Value]) -> list[int]:
    found = [to_strict_number(value) for value in filled(values)]
    require(all(0 <= number < 2**53 for number in found))
    return [int(number) for number in found]


@builtin("GCD")
def greatest_common_divisor(*values: Value) -> float:
    return math.gcd(*_whole_numbers(values))


@builtin("LCM")
def least_common_multiple(*values: Value) -> float:
    multiple = math.lcm(*_whole_numbers(values))
    require(multiple < 2**53)
    return multiple


def total(terms: list[float]) -> float:
    """Added one by one as Excel does, and not more precisely, so that the last digits agree."""
    return snapped_sum(reduce(add, terms[:-1], 0.0), terms[-1]) if terms else 0.0


@builtin("SUMPRODUCT")
def sum_of_products(array: Array, *others: Array) -> float:
    require(all((other.height, other.width) == (array.height, array.width) for other in others), VALUE)

    def product(*factors: Scalar) -> float:
        return math.prod(factor if type(factor) is float else 0.0 for factor in map(checked, factors))

    products = elementwise(product, [array, *others])
    return total([value * times for value, times in products.counted() if isinstance(value, float)])


def _declare_sum_over_pairs(name: str, term: Callable[[float, float], float]) -> None:
    @builtin(name)
    def sum_over_pairs(left: Array, right: Array) -> float:
        terms = list(map(term, *pairs(left, right)))
        require(terms, DIV0)
        return total(terms)


_declare_sum_over_pairs("SUMXMY2", lambda x, y: (x - y) ** 2)
_declare_sum_over_pairs("SUMX2MY2", lambda x, y: x * x - y * y)
_declare_sum_over_pairs("SUMX2PY2", lambda x, y: x * x + y * y)


@builtin("SERIESSUM")
def power_series(x: Strict, first_power: Strict, step: Strict, coefficients: Array) -> float:
    require(all(type(checked(value)) is float for value in coefficients.values()), VALUE)
    return total([c * power(x, first_power + index * step) for index, c in enumerate(numbers([coefficients]))])


@builtin("MULTINOMIAL")
def multinomial(*values: Value) -> float:
    counts = _whole_numbers(values)
    require(sum(counts) < 171)
    return math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))


@builtin("RAND")
def random_fraction(evaluator: Evaluator) -> float:
    """Seeded by the cell, so that a workbook gives the same result on every run."""
    return _generator(evaluator).random()


@builtin("RANDBETWEEN")
def random_whole_number(evaluator: Evaluator, low: Strict, high: Strict) -> float:
    require(low <= high)
    return _generator(evaluator).randint(math.ceil(low), max(math.ceil(low), math.floor(high)))


@builtin("RANDARRAY")
def random_array(
    evaluator: Evaluator,
    rows: int | None = None,
    columns: int | None = None,
    low: float = 0.0,
    high: float | None = None,
    whole: bool = False,
) -> Array:
    height, width, top = (1 if given is None else given for given in (rows, columns, high))
    require(height >= 0 and width >= 0 and low <= top, VALUE)
    check_size(int(height), int(width))
    generator = _generator(evaluator)

    def draw() -> float:
        return float(generator.randint(int(low), int(top))) if whole else generator.uniform(low, top)

    return Array([[draw() for _ in range(int(width))] for _ in range(int(height))])


def _generator(evaluator: Evaluator) -> random.Random:
    evaluator.calculation.trail.draws += 1
    return random.Random(f"{evaluator.formula.place} {evaluator.calculation.trail.draws}")


def _bessel(function: Callable[[int, float], float], x: Strict, order: Strict) -> float:
    require(order >= 0)
    return float(function(int(order), x))


for _name, _function in {"I": special.iv, "J": special.jv, "K": special.kv, "Y": special.yv}.items():
    builtin(f"BESSEL{_name}")(partial(_bessel, _function))
