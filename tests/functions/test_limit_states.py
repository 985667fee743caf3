import pytest

from structrel_core.results import index_of
from tests.calls import outcome, refusal, value

MEMBER = [["Variable", "Mean", "CoV", "Fractile"], ["R", 100, 0.1, 0.05], ["S", 50, 0.15], ["T", 10, 0.1]]

# The portal frame of the CalREL manual. The indices are reference values, not computed by this package.
PORTAL = [
    ["Variable", "Distribution", "Mean", "SD"],
    *(
        [f"M{at}", "weibull", *pair]
        for at, pair in enumerate([(134, 23), (134, 23), (160, 35), (150, 30), (150, 30)], 1)
    ),
    ["H", "uniform", 65, 20],
    ["V", "uniform", 50, 15],
]
PORTAL_CORRELATION = [
    ["First", "Second", "Correlation"],
    *([f"M{i}", f"M{j}", 0.4 if j == i + 1 else 0.2] for j in range(2, 6) for i in range(1, j)),
    ["H", "V", 0.4],
]


def test_the_portal_frame_with_correlation():
    margins = [["M1 + M2 + M4 + M5 - 5*H"], ["M2 + 2*M3 + M4 - 5*V"], ["M1 + 2*M3 + 2*M4 + M5 - 5*H - 5*V"]]
    indices = [index_of(value("LIMIT_PF", PORTAL, [row], " Form ", PORTAL_CORRELATION)) for row in margins]
    assert indices == pytest.approx([1.934, 2.699, 1.514], abs=1e-3)
    sampled = [value("LIMIT_PF", PORTAL, margins, method, PORTAL_CORRELATION) for method in (None, "Monte Carlo")]
    assert sampled[0] == pytest.approx(sampled[1], rel=0.015)


@pytest.mark.parametrize(
    "margins",
    [
        [["R - S", None], [" ", "=R - T"]],
        [["Margins"], ["R - S"], ["R - T"]],
        [["Name", "Margin [kN]"], ["Bending", "R - S"], ["Shear", "R - T"]],
    ],
)
def test_margins_as_people_type_them(margins):
    assert outcome("LIMIT_DESIGN_POINT", MEMBER, margins).evaluations[0].result.margins == ("R - S", "R - T")


@pytest.mark.parametrize(
    ("margins", "words"),
    [(None, "blank"), (50, "not a formula"), ("2 - 1", "names no variable"), ("g = R - S", "not a margin")],
)
def test_bad_margins(margins, words):
    assert words in refusal("LIMIT_PF", MEMBER, margins)


def test_a_bad_margin_is_pointed_at():
    (fault,) = outcome("LIMIT_PF", MEMBER, [["R - S"], [None], ["R - Z"]]).faults
    assert (fault.argument, fault.position) == ("margins", (2, 0))


def test_the_design_point_table():
    header, resistance, load = value("LIMIT_DESIGN_POINT", MEMBER, "R - S")
    assert header == ("Variable", "Design value", "Alpha", "Partial factor")
    assert resistance == pytest.approx(("R", 68, 0.8, 1.228698))
    assert load == pytest.approx(("S", 68, -0.6, ""))


@pytest.mark.parametrize("dominant", ["S, t", [["S"], [None], ["T"]]])
def test_the_influence_table(dominant):
    header, *rows = value("LIMIT_INFLUENCE", MEMBER, "R - S - T", dominant)
    assert header == ("Variable", "Index alone", "Index with dominant", "Reduction", "Running index")
    assert [row[0] for row in rows] == ["S", "T", "R"]
    assert rows[-1][-1] == pytest.approx(40 / 157.25**0.5)


def test_a_load_is_solved_for_from_zero_without_the_doubts_of_its_start():
    variables = [["Variable", "Mean", "SD"], ["R", 100, 10], ["P", 0, 0]]
    done = outcome("LIMIT_SOLVE", variables, "R - P", "P", [["RC1", "RC3"]], "form")
    assert (done.value[0], done.warnings) == (pytest.approx((67, 57), abs=1e-4), ())
