"""The functions that formualizer calculates for us, from plain values: depreciation, day counts, bases and the like.

Only those listed here are passed on, each compared with LibreOffice, and only after their arguments have been read by
our own rules. In a signature, n is a number, s one that refuses TRUE and FALSE, c a count, d a date, b a logical
value, t text and v the numbers of a range; capitals are optional.
"""

from dataclasses import replace
from functools import partial
from typing import Any

from structrel.workbook.builtins.collecting import numbers_in
from structrel.workbook.builtins.declaration import BUILTINS, PARAMETERS, Builtin, Parameter, Strict, to_area
from structrel.workbook.engine.evaluator import Evaluator
from structrel.workbook.engine.signals import Uncalculable, require, vouch
from structrel.workbook.engine.values import Value, to_integer
from structrel.workbook.model import Scalar

_SIGNATURES = {
    "s": "ERFC ERF.PRECISE ERFC.PRECISE FACTDOUBLE",
    "sS": "ERF DELTA GESTEP DEC2BIN DEC2HEX DEC2OCT",
    "ss": "EFFECT NOMINAL",
    "nn": "BITAND BITOR BITXOR BITLSHIFT BITRSHIFT",
    "t": "BIN2DEC HEX2DEC OCT2DEC ARABIC",
    "tS": "BIN2HEX BIN2OCT HEX2BIN HEX2OCT OCT2BIN OCT2HEX",
    "n": "ROMAN",
    "tc": "DECIMAL",
    "ccC": "BASE",
    "cc": "COMBINA",
    "vnC": "PERCENTRANK PERCENTRANK.INC PERCENTRANK.EXC",
    "nnn": "SLN RRI PDURATION",
    "nnnn": "SYD",
    "ddS": "YEARFRAC",
    "ddB": "DAYS360",
    "ddt": "DATEDIF",
}
_CALLS_OF_ONE_ENGINE = 1000

Plain = float | str | bool | list[float]


def _numbers_of(value: Value) -> list[float]:
    found = numbers_in(to_area(value).array())
    require(found)
    return found


def _count(value: Scalar) -> int:
    require(to_integer(value) >= 0)
    return to_integer(value)


_KINDS = {
    **{letter: PARAMETERS[kind] for letter, kind in zip("nsbt", (float, Strict, bool, str), strict=True)},
    **dict.fromkeys("cd", replace(PARAMETERS[int], read=_count)),
    "S": PARAMETERS[Strict | None],
    "v": Parameter(_numbers_of, arrays=True),
}


class _Engine:
    """A scratch cell. The engine remembers every formula that it has seen, so it is replaced now and then."""

    def __init__(self) -> None:
        self._workbook: Any = None
        self._calls = 0

    def evaluate(self, formula: str) -> object:
        if self._calls % _CALLS_OF_ONE_ENGINE == 0:
            import formualizer

            settings = formualizer.EvaluationConfig()
            settings.enable_parallel = False
            self._workbook = formualizer.Workbook(config=formualizer.WorkbookConfig(eval_config=settings))
            self._workbook.add_sheet("S")
        self._calls += 1
        self._workbook.set_formula("S", 1, 1, formula)
        return self._workbook.evaluate_cell("S", 1, 1)


_ENGINE = _Engine()


def _literal(value: Plain) -> str:
    if isinstance(value, list):
        return "{" + ",".join(map(_literal, value)) + "}"
    return '"' + value.replace('"', '""') + '"' if isinstance(value, str) else repr(value).upper()


def _calculate(name: str, signature: str, evaluator: Evaluator, *given: Plain | None) -> float | str:
    """An error is not taken on trust: the library also gives one for what it lacks, and IFERROR would hide that."""
    arguments = tuple(argument for argument in given if argument is not None)
    vouch(name != "DATEDIF" or str(arguments[2]).upper() not in ("MD", "YD"), "programs disagree on that DATEDIF")
    if "d" in signature:
        days = (day + 1462 * evaluator.calculation.book.dates_from_1904 for day in arguments if isinstance(day, int))
        arguments = (next(days), next(days), *arguments[2:])
    result = _ENGINE.evaluate(f"={name}({','.join(map(_literal, arguments))})")
    if not isinstance(result, float | int | str):
        raise Uncalculable(f"Structrel finds no value of {name} for these arguments")
    return result


def _declare(name: str, signature: str) -> None:
    parameters, least = (
        [_KINDS.get(letter) or _KINDS[letter.lower()] for letter in signature],
        sum(map(str.islower, signature)),
    )
    BUILTINS[name] = Builtin(partial(_calculate, name, signature), parameters, least, takes_evaluator=True)


for _signature, _names in _SIGNATURES.items():
    for _name in _names.split():
        _declare(_name, _signature)
