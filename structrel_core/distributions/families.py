"""The distributions, each given by its mean and standard deviation, and accurate far into both tails.

Parameters may be arrays, which broadcast against the argument: one law then serves many design situations.
"""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from structrel_core.arrays import Floats
from structrel_core.distributions import gamma

FARTHEST = 37.5
"""Beyond this many standard deviations a tail probability underflows."""

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


class Distribution(ABC):
    """A continuous distribution, whose values lie between `lower` and `upper`. `sd` must be positive."""

    positive: ClassVar[bool] = False
    """Whether the law takes positive values only, and so needs a positive mean."""

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        self.mean, self.sd = _floats(mean), _floats(sd)
        self.lower = _floats(0.0 if self.positive else -np.inf)
        self.upper = _floats(np.inf)

    @abstractmethod
    def from_standard(self, u: ArrayLike) -> Floats:
        """The value that is as likely not to be exceeded as the standard normal value `u`."""

    @abstractmethod
    def cdf(self, x: ArrayLike) -> Floats:
        """P(X ≤ x)."""

    @abstractmethod
    def sf(self, x: ArrayLike) -> Floats:
        """P(X > x), without cancellation."""

    @abstractmethod
    def log_density(self, x: ArrayLike) -> Floats:
        """−inf outside the law's range."""

    def to_standard(self, x: ArrayLike) -> Floats:
        below, above = self.cdf(x), self.sf(x)
        return _floats(np.where(below < above, 1.0, -1.0) * special.ndtri(np.minimum(below, above)))

    def slope(self, u: ArrayLike, x: ArrayLike) -> Floats:
        """dx/du at `u`, where `x` is `from_standard(u)`."""
        log_density = self.log_density(x)
        with np.errstate(all="ignore"):
            return np.where(np.isfinite(log_density), np.exp(_log_normal_density(u) - log_density), 0.0)


def _log_normal_density(u: ArrayLike) -> Floats:
    return _floats(-0.5 * np.square(u) - _LOG_ROOT_TWO_PI)


def _unit_exponential(u: ArrayLike) -> Floats:
    """−ln(1 − Φ(u)), which is exponentially distributed with mean 1."""
    return _floats(-special.log_ndtr(-np.maximum(u, -FARTHEST)))


class Normal(Distribution):
    def from_standard(self, u: ArrayLike) -> Floats:
        return self.mean + self.sd * _floats(u)

    def to_standard(self, x: ArrayLike) -> Floats:
        return (_floats(x) - self.mean) / self.sd

    def cdf(self, x: ArrayLike) -> Floats:
        return _floats(special.ndtr(self.to_standard(x)))

    def sf(self, x: ArrayLike) -> Floats:
        return _floats(special.ndtr(-self.to_standard(x)))

    def log_density(self, x: ArrayLike) -> Floats:
        return _log_normal_density(self.to_standard(x)) - np.log(self.sd)

    def slope(self, u: ArrayLike, x: ArrayLike) -> Floats:
        return self.sd * np.ones_like(_floats(u))


class Lognormal(Distribution):
    positive = True

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        super().__init__(mean, sd)
        self.log_sd = np.sqrt(np.log1p((self.sd / self.mean) ** 2))
        self.median = self.mean * np.exp(-0.5 * self.log_sd**2)

    def from_standard(self, u: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return _floats(self.median * np.exp(self.log_sd * _floats(u)))

    def to_standard(self, x: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return _floats(np.log(np.maximum(x, 0.0) / self.median) / self.log_sd)

    def cdf(self, x: ArrayLike) -> Floats:
        return _floats(special.ndtr(self.to_standard(x)))

    def sf(self, x: ArrayLike) -> Floats:
        return _floats(special.ndtr(-self.to_standard(x)))

    def log_density(self, x: ArrayLike) -> Floats:
        x = _floats(x)
        with np.errstate(all="ignore"):
            return np.where(x > 0, _log_normal_density(self.to_standard(x)) - np.log(self.log_sd * x), -np.inf)

    def slope(self, u: ArrayLike, x: ArrayLike) -> Floats:
        return _floats(self.log_sd * _floats(x))


class Gumbel(Distribution):
    """Of largest values."""

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        super().__init__(mean, sd)
        self.scale = self.sd * math.sqrt(6) / math.pi
        self.mode = self.mean - np.euler_gamma * self.scale

    def from_standard(self, u: ArrayLike) -> Floats:
        u = _floats(u)
        logarithm = np.log(_unit_exponential(-u))
        if np.any(u > FARTHEST):
            logarithm = np.where(u > FARTHEST, special.log_ndtr(-u), logarithm)
        return _floats(self.mode - self.scale * logarithm)

    def _exceedances(self, x: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return _floats(np.exp((self.mode - _floats(x)) / self.scale))

    def cdf(self, x: ArrayLike) -> Floats:
        return np.exp(-self._exceedances(x))

    def sf(self, x: ArrayLike) -> Floats:
        return -np.expm1(-self._exceedances(x))

    def log_density(self, x: ArrayLike) -> Floats:
        return _floats((self.mode - _floats(x)) / self.scale - self._exceedances(x) - np.log(self.scale))


class Weibull(Distribution):
    """Of two parameters."""

    positive = True

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        super().__init__(mean, sd)
        self.shape = 1 / _weibull_inverse_shape(self.sd / self.mean)
        self.scale = _floats(self.mean / special.gamma(1 + 1 / self.shape))

    def from_standard(self, u: ArrayLike) -> Floats:
        return _floats(self.scale * _unit_exponential(u) ** (1 / self.shape))

    def _hazard(self, x: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return _floats((np.maximum(x, 0.0) / self.scale) ** self.shape)

    def cdf(self, x: ArrayLike) -> Floats:
        return -np.expm1(-self._hazard(x))

    def sf(self, x: ArrayLike) -> Floats:
        return np.exp(-self._hazard(x))

    def log_density(self, x: ArrayLike) -> Floats:
        x = _floats(x)
        with np.errstate(all="ignore"):
            inside = np.log(self.shape / x) + self.shape * np.log(x / self.scale) - self._hazard(x)
        return np.where(x > 0, inside, -np.inf)


def _weibull_inverse_shape(cov: Floats) -> Floats:
    """Solve ln Γ(1 + 2t) − 2 ln Γ(1 + t) = ln(1 + cov²) for t, by Newton's method on the nearly linear roots."""
    goal = np.sqrt(np.log1p(cov**2))
    first = goal * math.sqrt(6) / math.pi
    t = np.maximum(first, 1e-4)
    for _ in range(8):
        root = np.sqrt(special.gammaln(1 + 2 * t) - 2 * special.gammaln(1 + t))
        slope = (special.digamma(1 + 2 * t) - special.digamma(1 + t)) / root
        t = np.maximum(t - (root - goal) / slope, 1e-5)
    # For a tiny scatter the gamma functions cancel, and two terms of their series do better.
    return np.where(first < 1e-4, first * (1 + first * special.zeta(3) / special.zeta(2)), t)


class Gamma(Distribution):
    positive = True

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        super().__init__(mean, sd)
        self.shape = (self.mean / self.sd) ** 2
        self.scale = self.mean / self.shape

    def from_standard(self, u: ArrayLike) -> Floats:
        return _floats(self.scale * gamma.from_standard(self.shape, np.clip(_floats(u), -FARTHEST, FARTHEST)))

    def cdf(self, x: ArrayLike) -> Floats:
        return gamma.tail(self.shape, np.maximum(x, 0.0) / self.scale, upper=False)

    def sf(self, x: ArrayLike) -> Floats:
        return gamma.tail(self.shape, np.maximum(x, 0.0) / self.scale, upper=True)

    def log_density(self, x: ArrayLike) -> Floats:
        z = _floats(x) / self.scale
        with np.errstate(all="ignore"):
            inside = (self.shape - 1) * np.log(z) - z - special.gammaln(self.shape) - np.log(self.scale)
        return np.where(z > 0, inside, -np.inf)


class Uniform(Distribution):
    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        super().__init__(mean, sd)
        self.width = math.sqrt(12) * self.sd
        self.lower, self.upper = self.mean - self.width / 2, self.mean + self.width / 2

    def from_standard(self, u: ArrayLike) -> Floats:
        u = _floats(u)
        inset = self.width * special.ndtr(-np.abs(u))
        return _floats(np.where(u < 0, self.lower + inset, self.upper - inset))

    def cdf(self, x: ArrayLike) -> Floats:
        return np.clip((_floats(x) - self.lower) / self.width, 0.0, 1.0)

    def sf(self, x: ArrayLike) -> Floats:
        return np.clip((self.upper - _floats(x)) / self.width, 0.0, 1.0)

    def log_density(self, x: ArrayLike) -> Floats:
        x = _floats(x)
        return np.where((self.lower <= x) & (x <= self.upper), -np.log(self.width), -np.inf)


class Exponential(Distribution):
    """Starts one standard deviation below its mean, so at 0 where the two are equal."""

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        super().__init__(mean, sd)
        self.lower = self.mean - self.sd

    def from_standard(self, u: ArrayLike) -> Floats:
        return _floats(self.lower + self.sd * _unit_exponential(u))

    def _hazard(self, x: ArrayLike) -> Floats:
        return np.maximum(_floats(x) - self.lower, 0.0) / self.sd

    def cdf(self, x: ArrayLike) -> Floats:
        return -np.expm1(-self._hazard(x))

    def sf(self, x: ArrayLike) -> Floats:
        return np.exp(-self._hazard(x))

    def log_density(self, x: ArrayLike) -> Floats:
        return np.where(_floats(x) >= self.lower, -self._hazard(x) - np.log(self.sd), -np.inf)


FAMILIES: dict[str, type[Distribution]] = {
    "normal": Normal,
    "lognormal": Lognormal,
    "gumbel": Gumbel,
    "weibull": Weibull,
    "gamma": Gamma,
    "uniform": Uniform,
    "exponential": Exponential,
}
