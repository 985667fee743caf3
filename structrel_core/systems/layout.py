"""Finding the chains of a system, and the loads that act along them (Dziubdziela et al. 1973, eq. 2.1 and 4.1)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from structrel_core.distributions.sums import Terms
from structrel_core.errors import InputError
from structrel_core.systems.linear_system import LinearSystem

MOST_COMMON_LOADS = 2


class NotAChainError(InputError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"{reason}. Use SYSTEM_PF.")


@dataclass(frozen=True, eq=False)
class Bundle:
    """Elements whose weights are in proportion in all mechanisms, so that only their sum `terms` matters."""

    names: tuple[str, ...]
    terms: Terms
    weights: dict[int, float]
    is_load: bool

    @property
    def title(self) -> str:
        return self.names[0]


@dataclass(frozen=True)
class Run:
    """A chain. `shared[i]` joins mechanism i to the next; the last is empty unless the chain is closed."""

    mechanisms: tuple[int, ...]
    shared: tuple[tuple[Bundle, ...], ...]


@dataclass(frozen=True)
class Loaded:
    """Parts of a system that are independent of each other once `load` is known."""

    load: Bundle
    parts: "tuple[Run | Loaded, ...]"


Part = Run | Loaded


def find_layout(system: LinearSystem) -> tuple[Part, ...]:
    """The independent parts of `system`. Raises NotAChainError if they are not chains under common loads."""
    return _parts(system, range(len(system.rows)), _bundles(system), ())


def runs_of(parts: Sequence[Part]) -> Iterator[Run]:
    for part in parts:
        yield from runs_of(part.parts) if isinstance(part, Loaded) else (part,)


def loads_of(parts: Sequence[Part]) -> Iterator[Bundle]:
    for part in parts:
        if isinstance(part, Loaded):
            yield part.load
            yield from loads_of(part.parts)


def _bundles(system: LinearSystem) -> list[Bundle]:
    """The elements that are in more than one mechanism."""
    alike: dict[tuple[tuple[int, str], ...], list[int]] = {}
    for element, column in system.columns.items():
        if len(column) > 1:
            first = next(iter(column.values()))
            alike.setdefault(tuple((i, f"{weight / first:.10e}") for i, weight in column.items()), []).append(element)
    bundles = []
    for numbers in alike.values():
        weights, elements = system.columns[numbers[0]], [system.elements[number] for number in numbers]
        first = next(iter(weights))
        terms = tuple((system.elements[n].law, system.columns[n][first] / weights[first]) for n in numbers)
        names = tuple(element.name for element in sorted(elements, key=lambda element: element.is_load))
        bundles.append(Bundle(names, terms, weights, any(element.is_load for element in elements)))
    return bundles


def _parts(
    system: LinearSystem, mechanisms: Sequence[int], bundles: Sequence[Bundle], given: tuple[Bundle, ...]
) -> tuple[Part, ...]:
    """`given` are the loads that are already taken as known."""
    parts: list[Part] = []
    for members, joining in _connected(mechanisms, bundles):
        load = _common_load(system, joining)
        if load is None:
            parts.append(_run(members, joining))
            continue
        if len(given) == MOST_COMMON_LOADS:
            names = ", ".join(bundle.title for bundle in given)
            raise NotAChainError(
                f"the loads {names} and {load.title} each act along the chain in proportions of their own, and "
                f"{MOST_COMMON_LOADS} is the most that can be integrated"
            )
        rest = [bundle for bundle in joining if bundle is not load]
        parts.append(Loaded(load, _parts(system, members, rest, (*given, load))))
    return tuple(parts)


def _connected(mechanisms: Sequence[int], bundles: Sequence[Bundle]) -> Iterator[tuple[list[int], list[Bundle]]]:
    """The sets of mechanisms that share nothing with each other, each with its bundles."""
    holding: dict[int, list[Bundle]] = {mechanism: [] for mechanism in mechanisms}
    for bundle in bundles:
        for mechanism in bundle.weights:
            holding[mechanism].append(bundle)
    seen: set[int] = set()
    for start in mechanisms:
        if start in seen:
            continue
        seen.add(start)
        members, joining = [start], dict[Bundle, None]()
        for member in members:
            for bundle in holding[member]:
                if bundle not in joining:
                    joining[bundle] = None
                    members.extend(other for other in bundle.weights if other not in seen)
                    seen.update(bundle.weights)
        yield sorted(members), list(joining)


def _common_load(system: LinearSystem, bundles: Sequence[Bundle]) -> Bundle | None:
    """The load that keeps connected mechanisms from being a chain, or None if they are one."""
    widespread = sorted((bundle for bundle in bundles if len(bundle.weights) > 2), key=lambda b: -len(b.weights))
    for bundle in widespread:
        if not bundle.is_load:
            count = "three" if len(bundle.weights) == 3 else len(bundle.weights)
            raise NotAChainError(f"{bundle.title} is in {count} mechanisms, so this is not a chain")
    if widespread:
        return widespread[0]
    for mechanism, neighbours in _neighbours(bundles).items():
        if len(neighbours) > 2:
            for joint in neighbours.values():
                if all(bundle.is_load for bundle in joint):
                    return joint[0]
            *first, last = (joint[0].title for joint in neighbours.values())
            raise NotAChainError(
                f"{system.names[mechanism]} shares {', '.join(first[:2])} and {last} with different mechanisms, "
                "so this is not a chain"
            )
    return None


def _neighbours(bundles: Sequence[Bundle]) -> dict[int, dict[int, list[Bundle]]]:
    """For each mechanism, what it shares with each other one. Every bundle is in two mechanisms."""
    neighbours: dict[int, dict[int, list[Bundle]]] = {}
    for bundle in bundles:
        first, second = bundle.weights
        neighbours.setdefault(first, {}).setdefault(second, []).append(bundle)
        neighbours.setdefault(second, {}).setdefault(first, []).append(bundle)
    return neighbours


def _run(members: Sequence[int], bundles: Sequence[Bundle]) -> Run:
    if len(members) == 1:
        return Run((members[0],), ((),))
    neighbours = _neighbours(bundles)
    order = [min(members, key=lambda member: len(neighbours[member]))]
    while len(order) < len(members):
        order.append(min(other for other in neighbours[order[-1]] if other not in order[-2:]))
    closing = neighbours[order[-1]].get(order[0], []) if len(order) > 2 else []
    joints = [neighbours[this][following] for this, following in pairwise(order)]
    return Run(tuple(order), tuple(map(tuple, (*joints, closing))))
