"""However a table is typed, it gives the clean table's result, a refusal or a warning: never another number in silence.

A habit rewrites a table without changing what its author means.
"""

import math
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.calls import outcome, value

_ = None
VARIABLES = [
    ["Variable", "Distribution", "Mean", "SD"],
    ["Ra", "lognormal", 240, 24],
    ["Rb", "normal", 180, 27],
    ["Rc", "lognormal", 320, 16],
    ["Q", "gumbel", 80, 20],
]
LIST = [
    ["Mechanism", "Element", "Weight"],
    *(["left", "Ra", 0.5], ["left", "Rb", 0.25], ["right", "Rb", 0.25], ["right", "Rc", 0.375]),
]
MATRIX = [["Mechanism", "Ra", "Rb", "Rc"], ["left", 0.5, 0.25, _], ["right", _, 0.25, 0.375]]
NODES = [["Node", "X", "Y", "Support"], ["A", 0, 0, "fixed"], ["B", 4, 0, _], ["C", 6, 0, "roller"]]
MEMBERS = [["Member", "From", "To", "EI", "Mp"], ["AB", "A", "B", 900, "Ra"], ["BC", "B", "C", 900, "Rb"]]
LOADS = [
    ["Case", "Kind", "Node", "Member", "Type", "Value"],
    ["dead", "permanent", _, "AB", "qdown", 12],
    ["dead", "permanent", _, "BC", "qdown", 7.5],
    ["crane", "variable", "B", _, "Fdown", 45],
]
SITUATIONS = [["Situation", "k", "Weight"], ["roof", 0.75, 3], ["floor", 1.25, 1], ["bridge", 1.5, 2]]
FACTORS = [["Factor", "Value", "Min", "Max"], ["f", 1, 0.25, 4]]
CORRELATION = [["First", "Second", "Correlation"], ["Ra", "Rb", 0.5], ["Ra", "Rc", 0.25]]
MARGIN = "Ra + Rb + Rc - 4*Q"

CALLS = {
    "variables": (VARIABLES, lambda table: ("LIMIT_PF", table, MARGIN, "form")),
    "list": (LIST, lambda table: ("SYSTEM_MECHANISMS", VARIABLES, table, 100)),
    "matrix": (MATRIX, lambda table: ("SYSTEM_MECHANISMS", VARIABLES, table, 100)),
    "correlation": (CORRELATION, lambda table: ("LIMIT_PF", VARIABLES, MARGIN, "form", table)),
    "nodes": (NODES, lambda table: ("PLASTIC_FACTOR", VARIABLES, table, MEMBERS, LOADS, "collapse")),
    "members": (MEMBERS, lambda table: ("PLASTIC_FACTOR", VARIABLES, NODES, table, LOADS, "collapse")),
    "loads": (LOADS, lambda table: ("PLASTIC_FACTOR", VARIABLES, NODES, MEMBERS, table, "collapse")),
    "situations": (SITUATIONS, lambda table: ("CODE_CALIBRATE", VARIABLES, table, FACTORS, "f*k", "z*Ra - Q", 3.8)),
}
CLEAR_HEADERS = {
    "Variable": ["Variable name", "Zmienna", "Basisvariable"],
    "Distribution": ["Rozkład", "Verteilung", "PDF", "Type"],
    "Mean": ["Mean μ", "μX", "Wartość średnia", "Mittelwert", "Mean\nvalue", "Mean kN"],
    "SD": ["σX", "Standard\ndeviation", "Odchylenie standardowe", "Standardabweichung", "SD σ"],
    "Mechanism": ["Mechanizm", "Mechanismus"],
    "Weight": ["Waga", "Gewicht"],
    "Support": ["Podpora", "Auflager"],
    "Value": ["Wartość", "Wert"],
    "Kind": ["Rodzaj", "Lastart"],
}
ODD_HEADERS = {
    "Distribution": ["Model", "Law of X", "F(x)", "D", "Shape", "Loi", "Info", _],
    "Mean": ["m", "E[X]", "Moyenne"],
    "SD": ["s", "Scatter", "Streuung"],
    "Weight": ["w", "Share", "Frequency", "Wieght", _],
    "Support": ["BC", "Boundary", "Fixity", _],
    "Mp": ["M_pl,Rd", "Strength"],
    "Correlation": ["c"],
    "Node": ["Where"],
}
KEYWORDS = {
    "lognormal": ["LN", "Lognormal distribution", "log-normalny", "Lognormalverteilung"],
    "normal": ["N", "Normal (N)", "normalny", "Normalverteilung"],
    "gumbel": ["GU", "EV1", "Gumbel max", "rozkład Gumbela"],
    "fixed": ["utwierdzenie", "eingespannt"],
    "roller": ["przesuwna", "Loslager"],
    "permanent": ["stałe", "ständig"],
    "variable": ["zmienne", "veränderlich"],
}


def is_number(cell):
    return isinstance(cell, int | float)


def with_body(table, change):
    return [table[0], *([change(cell) for cell in row] for row in table[1:])]


def renamed(headers):
    return lambda table, pick: [[pick(headers.get(cell, [cell])) for cell in table[0]], *table[1:]]


def other_keywords(table, pick):
    return with_body(table, lambda cell: pick(KEYWORDS.get(cell, [cell])))


def dashes(table, pick):
    return with_body(table, lambda cell: pick(["-", "–", " "]) if cell is None else cell)


def numbers_as_text(table, pick):
    mark = pick(".,")
    return with_body(table, lambda cell: f"{cell:.4f}".replace(".", mark) if is_number(cell) else cell)


def named_once(table, pick):
    if table[0][0] not in ("Mechanism", "Case", "First"):
        return table
    pairs = pairwise(table)
    return [table[0], *([_ if row[0] == above[0] else row[0], *row[1:]] for above, row in pairs)]


def relative_scatter(table, pick):
    if table[0][-1] != "SD":
        return table
    header, scale, form = pick(
        [
            *((name, 1, float) for name in ("σ/μ", "SD/Mean", "SD [-]", "Relative SD", "V", "SD")),
            *((name, 100, float) for name in ("SD [% of mean]", "SD %", "σ (%)", "CoV [%]", "CoV", "σ/μ [%]")),
            *((name, 100, "{:g}%".format) for name in ("SD", "σ", "CoV")),
        ]
    )
    return [[*table[0][:-1], header], *([*row[:-1], form(scale * row[-1] / row[-2])] for row in table[1:])]


def logarithms(table, pick):
    if table[0][-2:] != ["Mean", "SD"]:
        return table
    headers = pick([["mu (ln)", "sigma (ln)"], ["Mean of ln", "SD of ln"], ["μ [log]", "σ [log]"], ["λ", "ζ"]])
    return [
        [*table[0][:-2], *headers],
        *([*row[:-2], math.log(row[-2]), row[-1] / row[-2]] if row[1] == "lognormal" else row for row in table[1:]),
    ]


def weights_in_per_cent(table, pick):
    if table[0] != LIST[0]:
        return table
    return [[*table[0][:2], pick(["Weight [%]", "Weight %"])], *([*row[:2], 100 * row[2]] for row in table[1:])]


def split_into_two_factors(table, pick):
    """What the author means is the product."""
    if table[0][-1] not in ("Value", "Correlation") or not all(is_number(row[-1]) for row in table[1:]):
        return table
    return [[*table[0], pick(["Factor", "γ", "×", _])], *([*row[:-1], row[-1] / 2, 2] for row in table[1:])]


def a_row_switched_off(table, pick):
    if table[0] != LOADS[0]:
        return table
    on, off = pick([("yes", "no"), (1, 0), (True, False), ("x", _), ("tak", "nie")])
    spare = ["snow", "variable", "B", _, "Fdown", 30]
    return [[*table[0], pick(["Active", "Use"])], *([*row, on] for row in table[1:]), [*spare, off]]


def own_columns(table, pick):
    rows = enumerate(table[1:], 1)
    return [["No.", *table[0], "Note"], *([number, *row, pick(["see drawing 4", 12, _])] for number, row in rows)]


def columns_reversed(table, pick):
    return [row[::-1] for row in table]


def totals(table, pick):
    columns = [[cell for cell in column if is_number(cell)] for column in zip(*table[1:], strict=True)]
    return [
        *table,
        [pick(["Total", "Sum", "Σ", "Razem", "Summe"]), *(sum(each) if each else _ for each in columns[1:])],
    ]


def row_of_units(table, pick):
    form, none = pick(["[{}]", "{}", "({})"]), pick([_, "-", "[-]"])
    units = [form.format("kN") if header in ("Mean", "SD", "Value", "EI") else none for header in table[0]]
    return [table[0], units, *table[1:]]


def group_headers(table, pick):
    return [[_, *(pick(["Input", "Data", _]) for _cell in table[0][1:])], *table]


def title_and_note(table, pick):
    note = pick(["Note: all values in kN", "* from the supplier's catalogue", "Source: EN 1991-1-1"])
    return [[pick(["Table 3", "Hall B, axis 4"])], [], *table, [], [note]]


CLEAR = [
    renamed(CLEAR_HEADERS),
    *(other_keywords, dashes, numbers_as_text, named_once, own_columns, row_of_units, title_and_note),
]
IN_ORDER = [
    *(logarithms, relative_scatter, weights_in_per_cent, split_into_two_factors, a_row_switched_off, totals),
    *(named_once, other_keywords, numbers_as_text, dashes, own_columns, columns_reversed),
    *(renamed(CLEAR_HEADERS), renamed(ODD_HEADERS), row_of_units, group_headers, title_and_note),
]


def numbers_in(grid):
    return [cell for row in grid for cell in row if isinstance(cell, float)]


def clean_result(kind):
    table, call = CALLS[kind]
    done = outcome(*call(table))
    assert not (done.faults or done.warnings)
    return pytest.approx(numbers_in(done.value), rel=1e-6, abs=0)


@pytest.mark.parametrize("kind", CALLS)
@settings(max_examples=150)
@given(data=st.data(), chosen=st.sets(st.sampled_from(range(len(IN_ORDER))), min_size=1, max_size=5))
def test_no_other_number_in_silence(kind, data, chosen):
    table, call = CALLS[kind]
    for number in sorted(chosen):
        table = IN_ORDER[number](table, lambda options: data.draw(st.sampled_from(options)))
    done = outcome(*call(table))
    assert not any("unexpected fault" in fault.message for fault in done.faults), table
    assert done.faults or done.warnings or numbers_in(done.value) == clean_result(kind), table


@pytest.mark.parametrize("kind", CALLS)
@pytest.mark.parametrize("habit", range(len(CLEAR)))
@settings(max_examples=8)
@given(data=st.data())
def test_what_is_clear_is_read_without_a_word(kind, habit, data):
    table, call = CALLS[kind]
    table = CLEAR[habit](table, lambda options: data.draw(st.sampled_from(options)))
    done = outcome(*call(table))
    assert (done.faults, done.warnings) == ((), ()), table
    assert numbers_in(done.value) == clean_result(kind), table


def with_column(table, header, *cells):
    return [[*row, cell] for row, cell in zip(table, (header, *cells, *[_] * len(table)), strict=False)]


@pytest.mark.parametrize(
    ("kind", "table", "key", "position"),
    [
        ("variables", with_column(VARIABLES, "Skewness", 0.3), "unused-column", (0, 4)),
        ("variables", with_column(VARIABLES, _, _, 1.1), "unused-column", (0, 4)),
        ("variables", with_column(VARIABLES, "Limit", "2*Rb"), "unused-column", (0, 4)),
        (
            "variables",
            [["Variable", "Distribution", "Mean (at 28 days, wet)", "SD"], *VARIABLES[1:]],
            "header-suffix",
            (0, 2),
        ),
        ("nodes", with_column(NODES, "Spring", 5000), "unused-column", (0, 4)),
        ("loads", with_column(LOADS, "Factor", 1.35, 1.35, 1.5), "unused-column", (0, 6)),
        ("members", with_column(MEMBERS, "fy", _, 235), "no-effect", (2, 5)),
        ("situations", with_column(SITUATIONS, "span", 4, 5, 6), "unused-column", (0, 3)),
    ],
)
def test_what_has_no_effect_leaves_the_result_and_is_warned_of_by_its_cell(kind, table, key, position):
    done = outcome(*CALLS[kind][1](table))
    assert numbers_in(done.value) == clean_result(kind)
    assert [(each.key, each.position) for each in done.warnings] == [(key, position)]


def test_a_doubt_about_a_row_waits_until_the_row_is_used():
    table = [*VARIABLES, ["S", "gumbel", 200, 0.25]]
    assert outcome("LIMIT_PF", table, MARGIN, "form").warnings == ()
    assert [each.key for each in outcome("LIMIT_PF", table, "Ra - S", "form").warnings] == ["sd-like-a-cov"]


@pytest.mark.parametrize("table", [LIST, MATRIX])
def test_a_row_of_totals_is_no_mechanism(table):
    done = outcome("SYSTEM_MECHANISMS", VARIABLES, totals(table, lambda options: options[0]), 100)
    assert done.value == value("SYSTEM_MECHANISMS", VARIABLES, table, 100)
    assert done.evaluations[0].listings["mechanisms"].left_out[0].startswith("Total")
