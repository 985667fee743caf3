"""How each result was obtained, in sentences for a design note."""

from structrel_core.frames.model.frame_model import FrameModel
from structrel_core.results import Method, per_cent_up

_SOURCE = "Augusti and Baratta 1973, eq. 2.1 and 2.2; Żukowski, chapter 7"

_LIMITS = (
    "First-order theory: equilibrium is that of the undeformed frame, and the plastic deformations are not limited.",
    "Sections and joints are ductile: elastic–perfectly plastic, with enough rotation capacity.",
    "No buckling, of the frame, its members or their plates, and no fatigue.",
)
_ANALYSES = {
    "shakedown": "Variable loads come and go in any order, any number of times; the frame fails by incremental "
    "collapse or by alternating plasticity.",
    "collapse": "The worst combination of the loads is applied once, so temperature and stiffness play no part.",
}
_INTERACTIONS = {
    "M": "Sections yield in bending alone: axial force and shear are not checked.",
    "MN": "Sections yield under bending and axial force, by a polygon at most 1.25% inside the exact curve. Shear is "
    "not checked.",
    "MNV": "Sections yield under bending, axial force and shear, by planes on the safe side; the web between the "
    "flanges carries the shear.",
}
_VANISHING = "A sample in which a strength, stiffness or dimension is not above 0 counts as failed."


def factor_method(structure: FrameModel) -> Method:
    accuracy = "The static and kinematic solutions agree to seven digits, with span hinges at their worst places."
    return Method(f"Melan's linear programme for {structure.analysis}", _SOURCE, accuracy, _assumptions(structure))


def probability_method(structure: FrameModel, error: float, samples: int) -> Method:
    name = f"Importance sampling over all mechanisms of {structure.analysis}, checked by Melan's linear programme"
    accuracy = f"Coefficient of variation {per_cent_up(error)}, from {samples:,} seeded samples."
    if not samples:
        accuracy = "The outcome is certain, or beyond the range of probabilities that can be told from certainty."
    return Method(name, _SOURCE, accuracy, (*_assumptions(structure), _VANISHING))


def ranking_method(structure: FrameModel, error: float) -> Method:
    name = f"Mechanisms of {structure.analysis} from the dual of Melan's linear programme, each sampled by itself"
    accuracy = f"Each probability is of one mechanism alone, to a coefficient of variation of {per_cent_up(error)}."
    return Method(name, _SOURCE, accuracy, (*_assumptions(structure), _VANISHING))


def bounds_method(structure: FrameModel) -> Method:
    return Method(
        f"Kinematic lower and static upper bound on the probability of failure by {structure.analysis}",
        "Augusti and Baratta 1973, eq. 2.3 to 2.5, 3.3 and 3.4",
        "The true probability lies between the bounds. Nothing is estimated from samples.",
        (*_assumptions(structure), "The loads are fixed, and the strength variables independent.", _VANISHING),
    )


def _assumptions(structure: FrameModel) -> tuple[str, ...]:
    return (*_LIMITS, _ANALYSES[structure.analysis], _INTERACTIONS[structure.interaction])
