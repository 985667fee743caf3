"""Which entries share a section: like calls that fill a table, and the indices and checks that follow from them."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from structrel.workbook.entries import Entries, Entry
from structrel_core.classes import Check, Target

_FEWEST_FOR_A_TABLE = 3
_ROWS_APART, _COLUMNS_APART = 2, 3
"""How far apart two cells of one table may stand: there may be a blank row, or columns for comparison."""


@dataclass(frozen=True, eq=False)
class Section:
    """`followers` has, for an entry, the RC_INDEX and RC_CHECK entries that take its result unchanged."""

    number: int
    entries: Sequence[Entry]
    followers: dict[Entry, list[Entry]] = field(default_factory=dict)

    @cached_property
    def worked(self) -> Entry:
        """The entry to work through: the one whose check has the least to spare, or else the last."""

        def to_spare(entry: Entry) -> float:
            results = (each.result for each in (entry, *self.followers.get(entry, ())))
            return min(
                (each.index - each.target.index for each in results if isinstance(each, Check)), default=math.inf
            )

        return min(reversed(self.entries), key=to_spare)

    @property
    def all_entries(self) -> list[Entry]:
        return [*self.entries, *(each for followers in self.followers.values() for each in followers)]


def sections_of(entries: Entries) -> list[Section]:
    followers: dict[Entry, list[Entry]] = defaultdict(list)
    leaders: list[Entry] = []
    targets = set()
    for entry in entries:
        leader = entry
        while source := entries.source(leader):
            leader = source
        (leaders if leader is entry else followers[leader]).append(entry)
        if isinstance(entry.result, Check):
            targets.add(entries.giver(entry, "target", entry.result.target.index))

    def is_only_a_target(group: Sequence[Entry]) -> bool:
        """A class's index that serves as a check's target is stated with that check."""
        stated = all(entry in targets and entry not in followers for entry in group)
        return stated and isinstance(group[0].result, Target)

    groups = (group for group in _groups(leaders) if not is_only_a_target(group))
    return [
        Section(number, group, {entry: followers[entry] for entry in group if entry in followers})
        for number, group in enumerate(groups, start=1)
    ]


def _groups(entries: Sequence[Entry]) -> list[list[Entry]]:
    kinds: dict[Hashable, list[Entry]] = defaultdict(list)
    for entry in entries:
        kinds[_kind(entry)].append(entry)
    order = {entry: number for number, entry in enumerate(entries)}
    groups = []
    for cluster in (cluster for alike in kinds.values() for cluster in _clusters(alike)):
        cluster.sort(key=lambda entry: (entry.place.row, entry.place.column, order[entry]))
        one_call = len({entry.call for entry in cluster}) == 1
        groups += [cluster] if one_call or len(cluster) >= _FEWEST_FOR_A_TABLE else [[entry] for entry in cluster]
    return sorted(groups, key=lambda group: order[group[0]])


def _kind(entry: Entry) -> Hashable:
    """Calls are alike if they differ only in what one row of a table can state."""
    if isinstance(entry.evaluation.value, tuple):
        return entry
    tables = tuple((name, listing) for name, listing in entry.evaluation.listings.items() if len(listing.rows) > 1)
    return entry.call.function.name, entry.place.sheet, tables


def _clusters(entries: Sequence[Entry]) -> list[list[Entry]]:
    """The entries that stand close together."""
    unvisited: dict[tuple[int, int], list[Entry]] = defaultdict(list)
    for entry in entries:
        unvisited[entry.place.row, entry.place.column].append(entry)
    clusters = []
    while unvisited:
        first, cluster = unvisited.popitem()
        pending = [first]
        while pending:
            row, column = pending.pop()
            for down in range(-_ROWS_APART, _ROWS_APART + 1):
                for across in range(-_COLUMNS_APART, _COLUMNS_APART + 1):
                    if near := unvisited.pop((row + down, column + across), None):
                        cluster += near
                        pending.append((row + down, column + across))
        clusters.append(cluster)
    return clusters
