"""The quantities of a model: basic variables, and those derived from them."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from scipy.special import ndtri

from structrel_core.distributions.bounded import BOUNDED, bounded_law
from structrel_core.distributions.distribution import Distribution
from structrel_core.distributions.families import FAMILIES, Normal
from structrel_core.errors import InputError
from structrel_core.expressions.parser import parse
from structrel_core.expressions.tree import Formula, Infix, Name
from structrel_core.warnings import ResultWarning, warn

DISTRIBUTIONS = (*FAMILIES, *BOUNDED, "constant")
SCATTER_AGREEMENT = 0.01
"""How far an SD and a CoV that are both given may differ, as rounding."""


_DEGREES = frozenset({"°", "º", "deg", "degree", "degrees", "stopnie", "stopni", "st", "grad"})
_HARMLESS_TAIL = (
    "{name} is a Gumbel variable with a negative mean, so its long tail points towards 0, the harmless side. "
    "Give the load's size as a positive mean, and put the sign where it is used; or use gumbel min."
)


def is_degrees(unit: str) -> bool:
    return unit.strip("[]() .").lower() in _DEGREES


def doubt_negative_maximum(name: str, distribution: str, by_cov: bool) -> None:
    """For a negative mean. A CoV shows that the size of a load is meant; with an SD, it may be a value below 0."""
    if not (family := FAMILIES.get(distribution.removeprefix("truncated "))) or not family.of_maxima:
        return
    if by_cov:
        raise InputError(_HARMLESS_TAIL.format(name=name))
    warn("negative-gumbel", _HARMLESS_TAIL, name=name)


@dataclass(frozen=True)
class Variable:
    """A basic variable, by its own mean and standard deviation. One with `sd` 0 is a constant.

    `fractile`, or else `nominal`, gives the characteristic value, which formulas name as `R_k` for a variable `R`.
    `minimum` and `maximum` are the ends of a distribution that needs them; a truncated one is given by its mean and SD
    before truncation. The `unit` serves only to refuse degrees where radians belong. `warnings` go into each result
    that uses the variable.
    """

    name: str
    mean: float
    sd: float
    distribution: str = "normal"
    _: KW_ONLY
    fractile: float | None = None
    nominal: float | None = None
    minimum: float | None = None
    maximum: float | None = None
    unit: str = field(default="", repr=False, compare=False)
    warnings: tuple[ResultWarning, ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.distribution not in DISTRIBUTIONS:
            raise InputError(f'{self.name} has the distribution "{self.distribution}". Use {", ".join(DISTRIBUTIONS)}.')
        if not (math.isfinite(self.mean) and math.isfinite(self.sd)):
            raise InputError(f"the mean and SD of {self.name} must be finite numbers.")
        if self.sd < 0:
            raise InputError(f"{self.name} has a negative SD or CoV. Give its size, without a sign.")
        if self.distribution == "constant" and self.sd > 0:
            raise InputError(f"{self.name} is constant but has scatter. Clear its SD and CoV, or give a distribution.")
        if self.is_random and self.distribution in FAMILIES and self.mean <= FAMILIES[self.distribution].lower:
            raise InputError(
                f"{self.name} is {self.distribution}, so its mean must be above 0. "
                "Give its size, and put the sign where it is used."
            )
        if self.fractile is not None and not 0 < self.fractile < 1:
            raise InputError(f"the Fractile of {self.name} must lie between 0 and 1, such as 0.05 or 0.98.")
        if self.distribution not in BOUNDED:
            if self.minimum is not None or self.maximum is not None:
                raise InputError(f"{self.name} is {self.distribution}, which has no Min or Max. Use a truncated one.")
        elif self.is_random:
            self.law  # noqa: B018 (it refuses ends that do not fit)

    @classmethod
    def between(cls, name: str, minimum: float, maximum: float, mean: float | None = None) -> "Variable":
        """A uniform variable; or, with a `mean`, a triangular one."""
        if not minimum < maximum:
            raise InputError(f"the Min of {name} must be below its Max. Correct them.")
        if mean is None:
            return cls(name, (minimum + maximum) / 2, (maximum - minimum) / math.sqrt(12), "uniform")
        law = bounded_law(name, "triangular", mean, 0.0, minimum, maximum)
        return cls(name, law.mean, law.sd, "triangular", minimum=minimum, maximum=maximum)

    @property
    def moments(self) -> tuple[float, float]:
        """The mean and SD that it really has, which truncation changes."""
        return (self.law.mean, self.law.sd) if self.is_random and self.distribution in BOUNDED else (self.mean, self.sd)

    @property
    def is_random(self) -> bool:
        return self.sd > 0

    @property
    def is_normal(self) -> bool:
        """A constant counts as normal."""
        return not self.is_random or FAMILIES.get(self.distribution) is Normal

    @property
    def parameters(self) -> Hashable:
        """The same for all variables of one distribution."""
        return self.distribution, self.mean, self.sd, self.minimum, self.maximum

    @property
    def characteristic(self) -> float | None:
        """The value at the fractile, or else the nominal one, if there is either."""
        if self.fractile is None:
            return self.nominal
        return float(self.law.from_standard(ndtri(self.fractile))) if self.is_random else self.mean

    @cached_property
    def law(self) -> Distribution:
        """The distribution of a random variable, for the solvers."""
        if self.distribution in BOUNDED:
            return bounded_law(self.name, self.distribution, self.mean, self.sd, self.minimum, self.maximum)
        return FAMILIES[self.distribution](self.mean, self.sd)


@dataclass(frozen=True)
class Derived:
    """A quantity given by a formula of the others, such as `Derived("Mp", "fy*W")`."""

    name: str
    formula: str
    _: KW_ONLY
    unit: str = field(default="", repr=False, compare=False)
    warnings: tuple[ResultWarning, ...] = field(default=(), repr=False, compare=False)

    @property
    def parsed(self) -> Formula:
        return parse(self.formula)


@dataclass(frozen=True)
class VariableLoad(Derived):
    """The product of two `parts`: a maximum over time, and a factor that keeps one value for life."""

    parts: tuple[str, str]
    nominal: float | None

    @property
    def parsed(self) -> Formula:
        return Formula(self.formula, Infix(Name(self.parts[0]), (("*", Name(self.parts[1])),)), self.parts)


@dataclass(frozen=True)
class Faulty:
    """A variable that could not be read. Unused variables are ignored, so `error` is raised only on use."""

    name: str
    error: InputError


Variables = Sequence[Variable | Derived | Faulty]
