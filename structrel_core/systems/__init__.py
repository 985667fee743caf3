"""Systems of mechanisms in series: exact chains, bounds, sampling and capacity."""

from structrel_core.systems.calculations import chain_pf, frame_bound, system_capacity, system_mechanisms, system_pf
from structrel_core.systems.index_curve import index_curve
from structrel_core.systems.results import (
    Chain,
    IndexCurve,
    Link,
    MechanismRisk,
    MechanismTable,
    SystemCapacity,
    SystemProbability,
)

__all__ = [
    "Chain",
    "IndexCurve",
    "Link",
    "MechanismRisk",
    "MechanismTable",
    "SystemCapacity",
    "SystemProbability",
    "chain_pf",
    "frame_bound",
    "index_curve",
    "system_capacity",
    "system_mechanisms",
    "system_pf",
]
