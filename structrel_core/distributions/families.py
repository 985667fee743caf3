"""The families of distributions that a variable can have, each given by its mean and standard deviation."""

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy import special

from structrel_core.arrays import Floats
from structrel_core.distributions import gamma
from structrel_core.distributions.distribution import Distribution, Numbers
from structrel_core.distributions.tabulation import Curve
from structrel_core.results import LARGEST_INDEX, SMALLEST_PF

_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_TABULATED_FRACTILES = 1000


def _floats(values: Numbers) -> Floats:
    return np.asarray(values, dtype=np.float64)


class Family(Distribution):
    """`sd` must be positive, and so must the mean of a family whose `lower` is 0."""

    symmetric = False
    of_maxima = False
    """Whether it describes largest values, so that its long tail points upwards whatever the sign of the mean."""

    def __init__(self, mean: Numbers, sd: Numbers) -> None:
        self.mean, self.sd = mean, sd

    @abstractmethod
    def log_density(self, x: Numbers) -> Floats:
        """−inf outside the range."""

    def slope(self, u: Numbers, x: Numbers) -> Floats:
        log_density = self.log_density(x)
        with np.errstate(all="ignore"):
            return np.where(np.isfinite(log_density), np.exp(_log_normal_density(u) - log_density), 0.0)


def _log_normal_density(u: Numbers) -> Floats:
    return _floats(-0.5 * np.square(u) - _LOG_ROOT_TWO_PI)


def _unit_exponential(u: Numbers) -> Floats:
    """−ln(1 − Φ(u)), which is exponentially distributed with mean 1."""
    tail = special.ndtr(-np.abs(u))
    if np.all(tail > SMALLEST_PF):  # Then this is twice as quick.
        return _floats(-np.where(np.greater(u, 0), np.log(tail), np.log1p(-tail)))
    return _floats(-special.log_ndtr(-np.maximum(u, -LARGEST_INDEX)))


class Normal(Family):
    symmetric = True

    def from_standard(self, u: Numbers) -> Floats:
        return _floats(self.mean + self.sd * u)

    def to_standard(self, x: Numbers) -> Floats:
        return _floats((x - self.mean) / self.sd)

    def cdf(self, x: Numbers) -> Floats:
        return _floats(special.ndtr(self.to_standard(x)))

    def sf(self, x: Numbers) -> Floats:
        return _floats(special.ndtr(-self.to_standard(x)))

    def log_density(self, x: Numbers) -> Floats:
        return _floats(_log_normal_density(self.to_standard(x)) - np.log(self.sd))

    def slope(self, u: Numbers, x: Numbers) -> Floats:
        return np.full(np.shape(u), self.sd)


class Lognormal(Family):
    lower = 0.0

    def __init__(self, mean: Numbers, sd: Numbers) -> None:
        super().__init__(mean, sd)
        self.log_sd = np.sqrt(np.log1p((self.sd / self.mean) ** 2))
        self.median = self.mean * np.exp(-0.5 * self.log_sd**2)

    def from_standard(self, u: Numbers) -> Floats:
        with np.errstate(over="ignore"):
            return _floats(self.median * np.exp(self.log_sd * _floats(u)))

    def to_standard(self, x: Numbers) -> Floats:
        with np.errstate(divide="ignore"):
            return _floats(np.log(np.maximum(x, 0.0) / self.median) / self.log_sd)

    def cdf(self, x: Numbers) -> Floats:
        return _floats(special.ndtr(self.to_standard(x)))

    def sf(self, x: Numbers) -> Floats:
        return _floats(special.ndtr(-self.to_standard(x)))

    def log_density(self, x: Numbers) -> Floats:
        x = _floats(x)
        with np.errstate(all="ignore"):
            return np.where(x > 0, _log_normal_density(self.to_standard(x)) - np.log(self.log_sd * x), -np.inf)

    def slope(self, u: Numbers, x: Numbers) -> Floats:
        return _floats(self.log_sd * _floats(x))


class Gumbel(Family):
    of_maxima = True

    def __init__(self, mean: Numbers, sd: Numbers) -> None:
        super().__init__(mean, sd)
        self.scale = self.sd * math.sqrt(6) / math.pi
        self.mode = self.mean - np.euler_gamma * self.scale

    def from_standard(self, u: Numbers) -> Floats:
        u = _floats(u)
        logarithm = np.log(_unit_exponential(-u))
        if np.any(u > LARGEST_INDEX):
            logarithm = np.where(u > LARGEST_INDEX, special.log_ndtr(-u), logarithm)
        return _floats(self.mode - self.scale * logarithm)

    def _exceedances(self, x: Numbers) -> Floats:
        with np.errstate(over="ignore"):
            return _floats(np.exp((self.mode - _floats(x)) / self.scale))

    def cdf(self, x: Numbers) -> Floats:
        return np.exp(-self._exceedances(x))

    def sf(self, x: Numbers) -> Floats:
        return -np.expm1(-self._exceedances(x))

    def log_density(self, x: Numbers) -> Floats:
        return _floats((self.mode - _floats(x)) / self.scale - self._exceedances(x) - np.log(self.scale))


class GumbelMin(Family):
    """Of smallest values: the mirror image of Gumbel's distribution."""

    def __init__(self, mean: Numbers, sd: Numbers) -> None:
        super().__init__(mean, sd)
        self.scale = self.sd * math.sqrt(6) / math.pi
        self.mode = self.mean + np.euler_gamma * self.scale

    def from_standard(self, u: Numbers) -> Floats:
        return _floats(self.mode + self.scale * np.log(_unit_exponential(u)))

    def _hazard(self, x: Numbers) -> Floats:
        with np.errstate(over="ignore"):
            return _floats(np.exp((_floats(x) - self.mode) / self.scale))

    def cdf(self, x: Numbers) -> Floats:
        return -np.expm1(-self._hazard(x))

    def sf(self, x: Numbers) -> Floats:
        return np.exp(-self._hazard(x))

    def log_density(self, x: Numbers) -> Floats:
        return _floats((_floats(x) - self.mode) / self.scale - self._hazard(x) - np.log(self.scale))


class Frechet(Family):
    """Of two parameters."""

    lower = 0.0

    def __init__(self, mean: Numbers, sd: Numbers) -> None:
        super().__init__(mean, sd)
        low, high, goal = _floats(0.0), _floats(0.5), np.log1p((sd / mean) ** 2)
        for _ in range(55):
            t = (low + high) / 2
            too_low = special.gammaln(1 - 2 * t) - 2 * special.gammaln(1 - t) < goal
            low, high = np.where(too_low, t, low), np.where(too_low, high, t)
        self.shape, self.scale = 1 / t, _floats(mean / special.gamma(1 - t))

    def from_standard(self, u: Numbers) -> Floats:
        return _floats(self.scale * _unit_exponential(-_floats(u)) ** (-1 / self.shape))

    def _exceedances(self, x: Numbers) -> Floats:
        with np.errstate(over="ignore", divide="ignore"):
            return _floats((np.maximum(x, 0.0) / self.scale) ** -self.shape)

    def cdf(self, x: Numbers) -> Floats:
        return np.exp(-self._exceedances(x))

    def sf(self, x: Numbers) -> Floats:
        return -np.expm1(-self._exceedances(x))

    def log_density(self, x: Numbers) -> Floats:
        x = _floats(x)
        with np.errstate(all="ignore"):
            inside = np.log(self.shape / x) - self.shape * np.log(x / self.scale) - self._exceedances(x)
        return np.where(x > 0, inside, -np.inf)


class Weibull(Family):
    """Of two parameters."""

    lower = 0.0

    def __init__(self, mean: Numbers, sd: Numbers) -> None:
        super().__init__(mean, sd)
        self.shape = 1 / _weibull_inverse_shape(_floats(self.sd / self.mean))
        self.scale = _floats(self.mean / special.gamma(1 + 1 / self.shape))

    def from_standard(self, u: Numbers) -> Floats:
        return _floats(self.scale * _unit_exponential(u) ** (1 / self.shape))

    def _hazard(self, x: Numbers) -> Floats:
        with np.errstate(over="ignore"):
            return _floats((np.maximum(x, 0.0) / self.scale) ** self.shape)

    def cdf(self, x: Numbers) -> Floats:
        return -np.expm1(-self._hazard(x))

    def sf(self, x: Numbers) -> Floats:
        return np.exp(-self._hazard(x))

    def log_density(self, x: Numbers) -> Floats:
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


class Gamma(Family):
    lower = 0.0

    def __init__(self, mean: Numbers, sd: Numbers) -> None:
        super().__init__(mean, sd)
        self.shape = (self.mean / self.sd) ** 2
        self.scale = self.mean / self.shape

    def from_standard(self, u: Numbers) -> Floats:
        u = np.clip(u, -LARGEST_INDEX, LARGEST_INDEX)
        tabulated = np.size(u) > _TABULATED_FRACTILES and not np.ndim(self.shape) and self.shape >= 1
        return _floats(
            self.scale * (np.exp(self._log_fractiles(u)) if tabulated else gamma.from_standard(self.shape, u))
        )

    @cached_property
    def _log_fractiles(self) -> Curve:
        """Each fractile takes an iteration, and a convolution or a sampler wants very many."""
        u = np.linspace(-LARGEST_INDEX, LARGEST_INDEX, _TABULATED_FRACTILES)
        return Curve(u, np.log(gamma.from_standard(self.shape, u)))

    def cdf(self, x: Numbers) -> Floats:
        return gamma.tail(self.shape, np.maximum(x, 0.0) / self.scale, upper=False)

    def sf(self, x: Numbers) -> Floats:
        return gamma.tail(self.shape, np.maximum(x, 0.0) / self.scale, upper=True)

    def log_density(self, x: Numbers) -> Floats:
        z = _floats(x) / self.scale
        with np.errstate(all="ignore"):
            inside = (self.shape - 1) * np.log(z) - z - special.gammaln(self.shape) - np.log(self.scale)
        return np.where(z > 0, inside, -np.inf)


class Uniform(Family):
    symmetric = kinked = True

    def __init__(self, mean: Numbers, sd: Numbers) -> None:
        super().__init__(mean, sd)
        self.width = math.sqrt(12) * self.sd
        self.lower, self.upper = self.mean - self.width / 2, self.mean + self.width / 2

    def from_standard(self, u: Numbers) -> Floats:
        u = _floats(u)
        inset = self.width * special.ndtr(-np.abs(u))
        return _floats(np.where(u < 0, self.lower + inset, self.upper - inset))

    def cdf(self, x: Numbers) -> Floats:
        return _floats(np.clip((_floats(x) - self.lower) / self.width, 0.0, 1.0))

    def sf(self, x: Numbers) -> Floats:
        return _floats(np.clip((self.upper - _floats(x)) / self.width, 0.0, 1.0))

    def log_density(self, x: Numbers) -> Floats:
        x = _floats(x)
        return np.where((self.lower <= x) & (x <= self.upper), -np.log(self.width), -np.inf)


class Exponential(Family):
    """Starts one standard deviation below its mean, so at 0 where the two are equal."""

    kinked = True

    def __init__(self, mean: Numbers, sd: Numbers) -> None:
        super().__init__(mean, sd)
        self.lower = self.mean - self.sd

    def from_standard(self, u: Numbers) -> Floats:
        return _floats(self.lower + self.sd * _unit_exponential(u))

    def _hazard(self, x: Numbers) -> Floats:
        return _floats(np.maximum(_floats(x) - self.lower, 0.0) / self.sd)

    def cdf(self, x: Numbers) -> Floats:
        return -np.expm1(-self._hazard(x))

    def sf(self, x: Numbers) -> Floats:
        return np.exp(-self._hazard(x))

    def log_density(self, x: Numbers) -> Floats:
        return np.where(_floats(x) >= self.lower, -self._hazard(x) - np.log(self.sd), -np.inf)


FAMILIES: dict[str, type[Family]] = {
    "normal": Normal,
    "lognormal": Lognormal,
    "gumbel": Gumbel,
    "weibull": Weibull,
    "gamma": Gamma,
    "uniform": Uniform,
    "exponential": Exponential,
    "gumbel min": GumbelMin,
    "frechet": Frechet,
}
