"""What the calculations on a system of mechanisms return."""

from dataclasses import dataclass

from structrel_core.results import Method, Probability, index_of
from structrel_core.warnings import Result


@dataclass(frozen=True)
class MechanismRisk:
    """One mechanism alone. `mean` and `sd` are its capacity's; `share` is its part of the sum of all the `pf`."""

    name: str
    mean: float
    sd: float
    pf: float
    share: float

    @property
    def index(self) -> float:
        return index_of(self.pf)


@dataclass(frozen=True)
class Link:
    """A mechanism in a chain, with the random variables that only it has, and those it shares with the next link."""

    mechanism: str
    private: tuple[str, ...]
    shared: tuple[str, ...]


@dataclass(frozen=True)
class Chain:
    """Mechanisms that share variables with their neighbours only. In a closed chain the first follows the last."""

    links: tuple[Link, ...]
    closed: bool


@dataclass(frozen=True, kw_only=True)
class SystemProbability(Probability):
    """The failure probability of a system, or a bound on it. `kind` is "exact", "sampled" or the bound's name.

    `mechanisms` is in the input's order, and empty where each mechanism would have to be sampled by itself. `chains`
    is empty where the system is no set of chains; `common` names the loads that act along them. `groups` are the two
    sets of mechanisms of the alternating bound.
    """

    kind: str
    mechanisms: tuple[MechanismRisk, ...] = ()
    chains: tuple[Chain, ...] = ()
    common: tuple[str, ...] = ()
    groups: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class SystemCapacity(Result):
    """The fixed load at which the index of the system is `target`, and the system under that load."""

    load: float
    target: float
    probability: SystemProbability
    method: Method


@dataclass(frozen=True)
class MechanismTable(Result):
    """The mechanisms in the input's order."""

    mechanisms: tuple[MechanismRisk, ...]
    method: Method


@dataclass(frozen=True)
class IndexCurve:
    """The index of a system against its load, or against the mean of a random load that keeps its CoV."""

    loads: tuple[float, ...]
    indices: tuple[float, ...]
