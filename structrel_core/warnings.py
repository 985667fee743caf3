"""Doubts that do not stop a calculation. They are raised where they arise, and end up in its result."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import ParamSpec, Self, TypeVar


@dataclass(frozen=True)
class ResultWarning:
    """`key` names the kind of doubt and stays the same in every release. `message` gives the reason and the remedy."""

    key: str
    parameters: dict[str, str | float] = field(hash=False)
    message: str

    @classmethod
    def of(cls, key: str, template: str, /, **parameters: str | float) -> Self:
        return cls(key, parameters, template.format(**parameters))


@dataclass(frozen=True)
class Result:
    """A result that may have been reached from doubtful input."""

    warnings: tuple[ResultWarning, ...] = field(default=(), kw_only=True)


P = ParamSpec("P")
R = TypeVar("R", bound=Result)

_raised: ContextVar[list[ResultWarning] | None] = ContextVar("raised", default=None)


def warn(key: str, template: str, /, **parameters: str | float) -> None:
    """Not for use in a cached function, whose second caller would not hear of it."""
    pass_on([ResultWarning.of(key, template, **parameters)])


def pass_on(warnings: Iterable[ResultWarning]) -> None:
    raised = _raised.get()
    if raised is not None:
        raised += (each for each in warnings if each not in raised)


@contextmanager
def collecting() -> Iterator[list[ResultWarning]]:
    """The warnings raised inside, each once. They go no further unless they are passed on."""
    raised: list[ResultWarning] = []
    outer = _raised.set(raised)
    try:
        yield raised
    finally:
        _raised.reset(outer)


def with_warnings(calculate: Callable[P, R]) -> Callable[P, R]:
    """Put the warnings that a calculation raises into its result."""

    @wraps(calculate)
    def calculation(*arguments: P.args, **options: P.kwargs) -> R:
        with collecting() as raised:
            result = calculate(*arguments, **options)
        return replace(result, warnings=tuple(raised)) if raised else result

    return calculation
