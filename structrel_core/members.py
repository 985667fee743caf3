"""Like members coupled in one mechanism or standing in series, and their connections (Kowal 2014)."""

import math
from dataclasses import dataclass

from structrel_core.classes import Target, TargetLike, index_in_series, reliability_target
from structrel_core.errors import InputError
from structrel_core.results import Method, index_of, pf_of
from structrel_core.warnings import Result, warn, with_warnings

CONNECTION_BASES = ("exact", "published")

# (bar, connection) as printed in eq. 5.8 and 6.8. The RC2 bar's should be 3.968 and the RC3 connection's 4.598.
_PUBLISHED_INDICES = {"RC2": (3.869, 4.13066), "RC3": (4.4512, 4.578)}

_WHOLE_INDEX = "The whole index is put on the resistance, against a fixed load; EN 1990's design values put 0.8β there."
_COUPLING = Method(
    "Gain from coupling like elements in one mechanism",
    "Kowal 2014, eq. 3.7a",
    "Closed form.",
    (
        "The elements' capacities are independent, normal and alike.",
        "The elements are ductile: each keeps its capacity until all have yielded.",
        _WHOLE_INDEX,
    ),
)
_CONNECTION_ASSUMPTIONS = (
    "A bar and its two connections are independent, normal and in series.",
    "The bar takes half of the failure probability and each connection a quarter.",
    _WHOLE_INDEX,
)
_CONNECTION = {
    "exact": Method(
        "Overstrength of a connection", "Kowal 2014, eq. 5.3 and 5.8", "Closed form.", _CONNECTION_ASSUMPTIONS
    ),
    "published": Method(
        "Overstrength of a connection, with the indices as printed",
        "Kowal 2014, eq. 5.8 and 6.8",
        "Two printed indices are misprints: 3.869 for 3.968 (RC2, bar), and 4.578 for 4.598 (RC3, connection), "
        "which is on the unsafe side.",
        _CONNECTION_ASSUMPTIONS,
    ),
}
_SERIES = Method(
    "Like members in series",
    "Kowal 2014, eq. 4.1 and Example 2",
    "Closed form.",
    ("The members fail independently, and the failure of any one is the failure of all.",),
)


@dataclass(frozen=True)
class Coupling:
    """`gain` is the design capacity of the coupled elements over the sum of their separate design capacities."""

    gain: float
    count: int
    cov: float
    target: Target
    method: Method


@dataclass(frozen=True)
class Connection(Result):
    """`factor` is the mean capacity that a connection needs over the mean capacity of its bar."""

    factor: float
    cov_bar: float
    cov_connection: float
    index_bar: float
    index_connection: float
    target: Target
    basis: str
    method: Method


@dataclass(frozen=True)
class Series:
    """`count` members, each with `member_index`, together have `series_index`. One of the two is the target's."""

    series_index: float
    member_index: float
    count: int
    target: Target
    method: Method


def coupling_gain(count: int, cov: float, target: TargetLike) -> Coupling:
    """s = (1 − t·v/√n)/(1 − t·v) (Kowal 2014, eq. 3.7a)."""
    count, required = _whole(count), reliability_target(target)
    alone = _design_fraction(cov, required.index, "cov")
    coupled = _design_fraction(cov / math.sqrt(count), required.index, "cov")
    return Coupling(coupled / alone, count, cov, required, _COUPLING)


@with_warnings
def connection_factor(cov_bar: float, cov_connection: float, target: TargetLike, basis: str = "exact") -> Connection:
    """k = (1 − t_bar·v_bar)/(1 − t_connection·v_connection) (Kowal 2014, eq. 5.8)."""
    required = reliability_target(target)
    bar, connection = _bar_and_connection_indices(required, basis)
    factor = _design_fraction(cov_bar, bar, "cov_bar") / _design_fraction(cov_connection, connection, "cov_connection")
    if basis != "exact" and _is_below_the_exact(factor, cov_bar, cov_connection, required):
        warn(
            "misprinted-indices",
            'the basis "published" uses the indices as Kowal printed them. Their misprints make k smaller here than '
            'it should be, which is on the unsafe side. Design with the basis "exact".',
        )
    return Connection(factor, cov_bar, cov_connection, bar, connection, required, basis, _CONNECTION[basis])


def series_index(count: int, target: TargetLike) -> Series:
    """The index of `count` independent members in series, each at the target."""
    count, required = _whole(count), reliability_target(target)
    return Series(index_in_series(required.index, count), required.index, count, required, _SERIES)


def member_index(count: int, target: TargetLike) -> Series:
    """The index that each of `count` independent members needs for their series to reach the target."""
    count, required = _whole(count), reliability_target(target)
    return Series(required.index, index_in_series(required.index, 1 / count), count, required, _SERIES)


def _is_below_the_exact(factor: float, cov_bar: float, cov_connection: float, target: Target) -> bool:
    try:
        return factor < connection_factor(cov_bar, cov_connection, target).factor
    except InputError:  # The exact indices leave no design capacity at all.
        return True


def _bar_and_connection_indices(target: Target, basis: str) -> tuple[float, float]:
    if basis not in CONNECTION_BASES:
        raise InputError(f'basis is "{basis}". Write "exact" or "published".')
    if basis == "exact":
        pf = pf_of(target.index)
        return index_of(pf / 2), index_of(pf / 4)
    for name, indices in _PUBLISHED_INDICES.items():
        if target.index == reliability_target(name).index:
            return indices
    raise InputError(
        f'Kowal printed indices for RC2 and RC3 only, not for {target.name or f"{target.index:g}"}. Use "exact".'
    )


def _design_fraction(cov: float, index: float, argument: str) -> float:
    """The design capacity of a normal element over its mean (Kowal 2014, eq. 3.5)."""
    if not cov > 0:
        raise InputError(f"{argument} is {cov:g}. Give a coefficient of variation above 0, such as 0.08.")
    if index * cov >= 1:
        raise InputError(
            f"{argument} is {cov:g}, which leaves no design capacity at the index {index:.2f}. "
            f"It must be below {1 / index:.4f}; write 8% as 0.08."
        )
    return 1 - index * cov


def _whole(count: float) -> int:
    if not (count >= 1 and float(count).is_integer()):
        raise InputError(f"n is {count:g}. Give the number of elements, a whole number of 1 or more.")
    return int(count)
