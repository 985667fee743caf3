"""Ordinary problems, in the public API. As a script, it prints the processor time and result of the one named."""

import sys
import time

from structrel_core import (
    Derived,
    Factor,
    Situations,
    Variable,
    code_calibrate,
    frame_bound,
    limit_pf,
    system_capacity,
    system_pf,
)

_LOADS = [Variable("G", 30, 3), Variable("Q", 18, 5, "gumbel")]


def _hinges(count: int) -> list[Variable]:
    return [Variable(f"M{i}", 115 + 3 * i, 12 + 0.3 * i, "lognormal") for i in range(count)]


def _spans(count: int, hinges: int) -> dict[str, dict[str, float]]:
    return {
        f"span {i}": {f"M{(2 * i + step) % hinges}": weight for step, weight in enumerate((0.25, 0.5, 0.25))}
        | {"G": -1 - 0.05 * i, "Q": -1 + 0.2 * (i % 2)}
        for i in range(count)
    }


def capacity() -> float:
    return system_capacity([*_hinges(9), *_LOADS], _spans(4, 9), "RC2").load


def ring() -> float:
    return system_pf([*_hinges(8), *_LOADS], _spans(4, 8), 0).pf


def ditlevsen() -> float:
    variables = [*_hinges(2), Variable("H", 30, 9, "gumbel"), Variable("V", 35, 8, "gumbel")]
    work_equations = [(4, 0, 4, 0), (2, 2, 4, 0), (0, 4, 0, 4.5), (2, 2, 0, 4.5), (4, 2, 4, 4.5), (2, 4, 4, 4.5)]
    mechanisms = {str(each): {"M0": each[0], "M1": each[1], "H": -each[2], "V": -each[3]} for each in work_equations}
    return frame_bound(variables, mechanisms, 0, "ditlevsen").pf


def miner() -> float:
    variables = [
        Variable("limit", 1, 0.3, "lognormal"),
        Variable("logC", 12.3, 0.2),
        Variable("X", 1, 0.14, "lognormal"),
        Derived("knee", "(10^logC/5e6)^(1/3)"),
    ]
    spectrum = {18: 1.5e7, 28: 3e6, 40: 4e5, 55: 6e4, 75: 8e3, 95: 9e2}
    damages = (
        f"IF({stress}*X > knee, {cycles}*({stress}*X)^3/10^logC, "
        f"IF({stress}*X > 0.549*knee, {cycles}/5e6*({stress}*X/knee)^5, 0))"
        for stress, cycles in spectrum.items()
    )
    return limit_pf(variables, f"limit - ({' + '.join(damages)})").pf


def psi() -> float:
    variables = [
        Variable("R", 1, 0.1, "lognormal", fractile=0.05),
        Variable("G", 1, 0.1, fractile=0.5),
        *(Variable(name, 1, sd, "gumbel", fractile=0.8) for name, sd in (("A", 0.3), ("B", 0.22))),
        *(Variable(f"{name}now", mean, 0.28, "gumbel") for name, mean in (("A", 0.5), ("B", 0.55))),
    ]
    situations = Situations({"chi": [0.25] * 3 + [0.45] * 3 + [0.65] * 3, "a": [0.3, 0.5, 0.7] * 3})
    factors = [Factor("gG", 1.35, 1, 2), Factor("gQ", 1.5, 1, 3), Factor("pA", 0.7, 0, 1), Factor("pB", 0.6, 0, 1)]
    rule = "1.1/R_k*(gG*(1 - chi)*G_k + gQ*chi*MAX(a*A_k + pB*(1 - a)*B_k, pA*a*A_k + (1 - a)*B_k))"
    margin = "z*R - (1 - chi)*G - chi*MAX(a*A + (1 - a)*Bnow, a*Anow + (1 - a)*B)"
    return code_calibrate(variables, situations, factors, rule, margin, "RC2").values["gQ"]


if __name__ == "__main__":
    start = time.process_time()
    result = globals()[sys.argv[1]]()
    print(time.process_time() - start, result)
