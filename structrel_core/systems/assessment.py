"""One structure and one method, set up once and then asked about any fixed load."""

from contextlib import suppress
from functools import cached_property

from structrel_core.errors import CalculationError, InputError
from structrel_core.results import Probability
from structrel_core.systems import methods
from structrel_core.systems.bounds import BOUNDS, alternate_groups
from structrel_core.systems.exact import ExactSystem
from structrel_core.systems.layout import NotAChainError, Part, Run, find_layout, loads_of, runs_of
from structrel_core.systems.linear_system import LinearSystem
from structrel_core.systems.mechanisms import MechanismSystem
from structrel_core.systems.results import Chain, Link, MechanismRisk, SystemProbability
from structrel_core.systems.risks import exact_risks
from structrel_core.systems.sampling import sampled_probability

EXACT = "exact"


class Assessment:
    """`kind` is "exact" or the name of a bound. With `may_sample`, a system with no exact answer is sampled."""

    def __init__(self, structure: MechanismSystem, kind: str, may_sample: bool = False, rough: bool = False) -> None:
        self.structure, self._kind, self._may_sample = structure, kind, may_sample
        self._exact: ExactSystem | None = None
        if kind == EXACT:
            try:
                self._exact = ExactSystem(structure.system, rough)
            except InputError:
                if not may_sample:
                    raise

    @property
    def samples(self) -> bool:
        return self._kind == EXACT and self._exact is None

    @property
    def integrates_loads(self) -> bool:
        """Then each exact probability takes long."""
        return self._exact is not None and any(loads_of(self._exact.layout))

    def probability(self, load: float) -> Probability:
        if self._kind != EXACT:
            pf = BOUNDS[self._kind](self.structure.system, load)
            return Probability(pf=pf, method=methods.BOUNDS[self._kind], error=None)
        if self._exact:
            try:
                pf, error = self._exact.probability(load)
                return Probability(pf=pf, method=methods.recurrence(error), error=error)
            except CalculationError:
                if not self._may_sample:
                    raise
        return sampled_probability(self.structure, load)

    def describe(self, load: float, found: Probability) -> SystemProbability:
        """The probability found under `load`, with all that a design note shows beside it."""
        structure = self.structure
        correlated = structure.space.factor is not None
        chains, common = ((), ()) if structure.obstacle or correlated else _chains(structure.system, self._layout)
        groups = alternate_groups(structure.system) if self._kind == "alternating" else ()
        risks: tuple[MechanismRisk, ...] = ()
        if not structure.obstacle:
            with suppress(CalculationError):
                risks = exact_risks(structure, load)
        return SystemProbability(
            pf=found.pf,
            method=methods.with_assumptions(found.method, correlated),
            error=found.error,
            sampled=found.sampled,
            evaluations=found.evaluations,
            kind="sampled" if found.sampled else self._kind,
            mechanisms=risks,
            chains=chains,
            common=common,
            groups=tuple(tuple(structure.names[mechanism] for mechanism in group) for group in groups),
        )

    @cached_property
    def _layout(self) -> tuple[Part, ...]:
        with suppress(NotAChainError):
            return self._exact.layout if self._exact else find_layout(self.structure.system)
        return ()


def _chains(system: LinearSystem, parts: tuple[Part, ...]) -> tuple[tuple[Chain, ...], tuple[str, ...]]:
    """The chains by name, and the loads that act along them."""
    common = tuple(name for load in loads_of(parts) for name in load.names)
    return tuple(_chain(system, run) for run in runs_of(parts)), common


def _chain(system: LinearSystem, run: Run) -> Chain:
    links = []
    for mechanism, bundles in zip(run.mechanisms, run.shared, strict=True):
        private = (system.elements[e].name for e in system.rows[mechanism] if len(system.columns[e]) == 1)
        shared = (name for bundle in bundles for name in bundle.names)
        links.append(Link(system.names[mechanism], tuple(private), tuple(shared)))
    return Chain(tuple(links), closed=bool(run.shared[-1]))
