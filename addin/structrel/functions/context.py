"""Further calculations that check a result or put it in context. Each runs only when a reader of the result asks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from structrel_core import calibration, frames, limit_states, systems
from structrel_core.classes import Target
from structrel_core.expressions.tree import Formula
from structrel_core.frames.comparisons import probability_curves, rough_pf
from structrel_core.frames.plastic.mean_frame import Outline, frame_outline
from structrel_core.frames.probability.curves import ProbabilityCurves
from structrel_core.limit_states.solution import with_constant
from structrel_core.variables.nataf import Correlation
from structrel_core.variables.variable import Variables

Inputs = Mapping[str, Any]


@dataclass(frozen=True)
class LimitStateContext:
    """Equal for calls on one limit state, whatever their method."""

    variables: Variables
    margins: tuple[str | Formula, ...]
    correlation: tuple[tuple[tuple[str, str], float], ...]

    @classmethod
    def of(cls, inputs: Inputs) -> "LimitStateContext":
        return cls(inputs["variables"], inputs["margins"], tuple((inputs.get("correlation") or {}).items()))

    def sampled(self) -> limit_states.LimitProbability:
        return _sampled(self)

    def design_point(self) -> limit_states.DesignPoint:
        return limit_states.limit_design_point(self.variables, self.margins, dict(self.correlation))

    def at(self, solution: limit_states.LimitSolution) -> "LimitStateContext":
        return replace(self, variables=with_constant(self.variables, solution.name, solution.value))

    def influence(self) -> limit_states.Influence:
        return limit_states.limit_influence(self.variables, self.margins)


@lru_cache(maxsize=256)
def _sampled(state: LimitStateContext) -> limit_states.LimitProbability:
    return limit_states.limit_pf(state.variables, state.margins, "auto", dict(state.correlation))


@dataclass(frozen=True)
class SystemContext:
    inputs: Inputs

    def index_curve(self, load: float | str, kind: str) -> systems.IndexCurve | None:
        inputs = self.inputs
        return systems.index_curve(inputs["variables"], inputs["mechanisms"], load, kind, inputs.get("correlation"))


@dataclass(frozen=True)
class StudyContext:
    inputs: Inputs

    def calibrated_to(self, target: Target) -> calibration.Calibration:
        return calibration.code_calibrate(**{**self.inputs, "target": target})


@dataclass(frozen=True)
class FrameContext:
    inputs: Inputs

    @cached_property
    def outline(self) -> Outline:
        return frame_outline(*self._frame)

    def mean_factor(self, analysis: str) -> frames.FrameFactor:
        return frames.plastic_factor(*self._frame, analysis, self.inputs["interaction"])

    def rough_pf(self, analysis: str) -> float | None:
        return rough_pf(*self._frame, analysis, *self._options)

    def curves(self) -> ProbabilityCurves | None:
        return probability_curves(*self._frame, self.inputs["analysis"], *self._options)

    @property
    def _frame(self) -> tuple[Variables, frames.Frame]:
        inputs = self.inputs
        return inputs["variables"], frames.Frame(inputs["nodes"], inputs["members"], inputs["loads"])

    @property
    def _options(self) -> tuple[str, Correlation | None]:
        return self.inputs["interaction"], self.inputs["correlation"]
