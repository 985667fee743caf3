"""Small tables, each with what is read from it, or the cell that is warned of or refused."""

import pytest

from structrel.cells.values import CellInputError, SheetRange
from structrel.cells.variables import read_variables
from structrel_core.variables.model import Model
from structrel_core.warnings import collecting
from tests.calls import grid, outcome, value


def table(text):
    """Rows end in a semicolon and cells in a bar."""

    def cell(typed):
        try:
            return float(typed)
        except ValueError:
            return typed.strip() or None

    return [[cell(typed) for typed in row.split("|")] for row in text.split(";")]


def read(text, per_cent=()):
    """The variable R, and the key and cell of each warning."""
    with collecting() as warnings:
        variable = Model(read_variables(SheetRange(grid(table(text)), (), per_cent)).value)["R"]
    return variable, [(each.key, getattr(each, "position", None)) for each in warnings]


@pytest.mark.parametrize(
    ("text", "sd"),
    [
        ("Variable|Mean|CoV;R|-200|0.1", 20),
        ("Variable|Mean|CoV|SD;R|-200|0.1|20.1", 20.1),
        ("Variable|Mean|CoV [%];v|10|0;R|200|v+2", 24),
        ("Variable|Mean|CoV [%];R|200|150", 300),
        ("Variable|Mean|CoV [%];R|200|1", 2),
        ("Variable|Mean|CoV;R|200|150%", 300),
        ("Variable|Mean|CoV;R|200|1", 200),
        ("Variable|Mean|SD;R|1|10%", 0.1),
        ("Variable|Mean|SD;R|50%|10%", 0.1),
        ("Variable|Mean|SD;R|40|0.2", 0.2),
        ("Variable|Distribution|Mean|SD;R|lognormal|15|0.2", 0.2),
        ("Variable|Distribution|Mean|SD;S|gumbel|9|2;R||200|0", 0),
        ("Variable|Mean [-]|SD [-];R|1|0.1", 0.1),
        ("Variable|Mean|Standard;||deviation;R|200|20", 20),
        ("Variable|Strength [MPa]|;|Mean|SD;R|200|20", 20),
        ("Variable|Mean value μ|Coefficient of variation V %;R|200|10", 20),
        ("Variable|Mean (average)|SD σ in kN;R|200|20", 20),
        ("No|Variable|Mean|SD;7|R|200|20", 20),
        ("|Variable|Mean|SD;1|S|9|2;2|R|200|20", 20),
        ("Variable|Mean|SD|Note 1|Unit|Source;R|200|20|5|1|Table 3", 20),
        ("Variable|Mean|SD|Shown as;R|200|20|R", 20),
        ("Variable|Mean|SD|Meaning here;R|200|20|the resistance", 20),
        ("Variable|Distribution|Mean|SD|Grade;R|normal|200|20|AB", 20),
        ("Variable|Distribution|Mean|SD|Was;R|normal|200|20|gumbel", 20),
        ("Variable|Mean|SD|Unit;R|200|20|N", 20),
        ("Variable|Mean|SD;R|200|20;All values in kN", 20),
        ("Variable|Mean|SD;R|200|20;in kN;Assumed.", 20),
        ("Variable|Mean|SD|Fractile;R|200|20|-", 20),
    ],
)
def test_what_is_read_without_a_word(text, sd):
    variable, warnings = read(text)
    assert (variable.sd, warnings) == (pytest.approx(sd), [])


@pytest.mark.parametrize(
    ("text", "key", "position"),
    [
        ("Variable|Mean|SD;R|200|0.2", "sd-like-a-cov", (1, 2)),
        ("Variable|Distribution|Mean|SD;R|lognormal|25|0.2", "sd-like-a-cov", (1, 3)),
        ("Variable|Mean|SD;R|0.5|10%", "sd-like-a-cov", (1, 2)),
        ("Variable|Mean|SD;R|5%|10%", "sd-like-a-cov", (1, 2)),
        ("Variable|Mean|CoV [%];S|9|20;R|200|0.7", "small-per-cent", (2, 2)),
        ("Variable|Mean|SD|Grade;R|200|20|XY", "all-normal", (0, 3)),
        ("Variable|Mean|SD|Note;R|200|20|Frechet, fitted", "all-normal", (0, 3)),
        ("Variable|Distribution|Mean|Fractile;R|constant|200|0.05", "no-effect", (1, 3)),
        ("Variable|Distribution|Mean|SD|Formula;S||9|2;R|lognormal|||2*S", "no-effect", (2, 1)),
        ("Variable|Mean|SD|Skewness;R|200|20|1", "unused-column", (0, 3)),
        ("|Variable|Mean|SD;1|S|9|2;3|R|200|20", "unused-column", (0, 0)),
        ("Variable|Mean|SD|Source;R|200|20|1.5", "unused-column", (0, 3)),
        ("Variable|Distribution|Mean|SD|Active;R|normal|200|20|no", "unused-column", (0, 4)),
        ("Variable|Mean|SD|Times;S|9|2;R|200|20|2*S", "unused-column", (0, 3)),
        ("Variable|Type|Mean|SD;S|gumbel|9|2;R|lognormal|200|0.2", "sd-like-a-cov", (2, 3)),
        ("Variable|Mean (at midspan)|SD;R|200|20", "header-suffix", (0, 1)),
    ],
)
def test_what_is_warned_of(text, key, position):
    assert read(text)[1] == [(key, position)]


@pytest.mark.parametrize(
    ("text", "words", "position"),
    [
        ("Variable|Mean|CoV;R|200|1.5", "For 1.5% write 0.015", (1, 2)),
        ("Variable|Mean|CoV;R|200", "no SD or CoV", (1, 2)),
        ("Variable|Mean|SD|CoV;R|200|20|0.11", "its CoV gives 22", (1, 3)),
        ("Variable|Mean|CoV;R|0|0.1", "mean of 0", (1, 2)),
        ("Variable|Mean|SD;R|1.5|10%", "is 10%, which is a CoV", (1, 2)),
        ("Variable|Mean [kN]|SD [-];R|200|0.1", "head it CoV", (0, 2)),
        ("Variable|Mean|SD [%];R|200|10", "head it CoV", (0, 2)),
        ("Variable|Mean [kN]|SD [N];R|200|10", "the Mean's unit", (0, 2)),
        ("Variable|Mean|CoV [%];R|200|0.4", "the largest CoV is 0.4", (0, 2)),
        ("Variable|ln X|;|Mean|SD;R|5|0.1", "another quantity", (0, 1)),
        ("Variable|Distribution|Mean|SD;S|gumbel|9|2;R||200|20", "gumbel as above", (2, 1)),
        ("Variable|Distribution|Mean|CoV;R|gumbel|-0.5|0.2", "R is a Gumbel", (1, 0)),
        ("Variable|Mean|SD|Formula;R|200||2*3", "both a Formula and a Mean", (1, 1)),
        ("Variable|Mean|SD;R|200|20;R|9|2", "twice", (2, 0)),
        ("Variable|Mean|SD|Mena;R|200|20|3", "close to Mean", (0, 3)),
        ("Variable|Mean|SD|Frac;R|200|20|0.05", "close to Fractile", (0, 3)),
        ("Variable|Mean|SD|Fraktle;R|200|20|0.05", "close to Fractile", (0, 3)),
        ("Variable|Mean|SD|Upperfractile;R|200|20|0.05", "close to Fractile", (0, 3)),
        ("S|9|2;Variable|Mean|SD;R|200|20", "above its header", (0, 0)),
        ("Variable|Mean|SD|Std;R|200|20|20", "both mean SD", (0, 3)),
        ("Variable|Type|Mean|SD;S|gumbel|9|2;R|steel|200|20", "as Distribution would", (0, 1)),
        ("Variable|Mean|SD;R|-|20", "Mean of R is blank", (1, 1)),
        ("Variable|Mean|SD;S|9|2;Variable|Mean|CoV;R|200|0.1", "under a second header", (2, 0)),
    ],
)
def test_what_is_refused(text, words, position):
    with pytest.raises(CellInputError) as refused:
        read(text)
    assert words in str(refused.value)
    assert refused.value.position == position


VARIABLES = table("Variable|Mean|SD;A|100|10;B|100|10")


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Mechanism|A|B|Total;m|0.6|0.8|1.4", []),
        ("Mechanism|A|B|Use;m|0.6|0.8|roof beam 2", []),
        ("Mechanism|A|B;m|0.6|0.8;Total|0.6|0.8", ["total"]),
        ("Mechanism|A (left end)|B;m|0.6|0.8", ["header-suffix"]),
        ("Mechanism|A [%]|B;m|0.6|0.8", ["per-cent"]),
        ("Element|m|Total;A|0.6|0.6;B|0.8|0.8", ["total"]),
        ("Beam;Element|m;A|0.6;B|0.8", []),
        ("Mechanism|A|B;m|0.6|0.8;n|1|1;Total|1.6|1.8", []),
        ("Mechanism|A|B;m|0.6|0.8;n|1|1;Total|1.6|1.9", ["total"]),
    ],
)
def test_a_matrix_of_weights(text, keys):
    done = outcome("SYSTEM_MECHANISMS", VARIABLES, table(text), 110)
    assert done.value[1] == pytest.approx(("m", 140, 10, 0.001349898, 3))
    assert [each.key for each in done.warnings] == keys


@pytest.mark.parametrize(
    ("mechanisms", "correlation", "argument", "position"),
    [
        ("Mechanism|A|B;m|1|1;m|1|2", "First|Second|Correlation;A|B|0", "mechanisms", (2, 0)),
        ("Mechanism|A [%]|B;m|1.5|1", "First|Second|Correlation;A|B|0", "mechanisms", (0, 1)),
        ("n|1|1;Mechanism|A|B;m|1|1", "First|Second|Correlation;A|B|0", "mechanisms", (0, 1)),
        ("Mechanism|Element|Weight;m|A|1;m|C|1", "First|Second|Correlation;A|B|0", "mechanisms", (2, 1)),
        ("Mechanism|A|B;m|1|1", "First|Second|Correlation;A|B|0.1;A|B|0.2", "correlation", (2, 2)),
        ("Mechanism|A|B;m|1|1", "|A|B;A|1|0.1;|0.1|1", "correlation", (2, 1)),
        ("Mechanism|A|B;m|1|1", "A|1|0.1;|A|B;B|0.1|1", "correlation", (0, 0)),
    ],
)
def test_a_refusal_points_at_its_cell(mechanisms, correlation, argument, position):
    (fault,) = outcome("SYSTEM_PF", VARIABLES, table(mechanisms), 100, table(correlation)).faults
    assert (fault.argument, fault.position) == (argument, position)


def test_a_study_takes_a_fractile_by_situation_and_any_weight_that_is_no_date():
    variables, situations = table("Variable|Mean|SD|Fractile;R|10|1|p"), table("p|Weight;0.5|70000;0.02275|1")
    indices = value("CODE_INDEX", variables, situations, table("Factor|Value;Total|3"), "R_k - Total", "R - z")
    assert [index for (index,) in indices] == pytest.approx([3, 5], abs=1e-4)


@pytest.mark.parametrize("text", ["k;2;3", "My study;k;2;3", "My study|draft;Situation|k;a|2;b|3", "k|Note;2|light;3"])
def test_the_header_of_situations_is_found_under_a_title(text):
    indices = value("CODE_INDEX", VARIABLES, table(text), table("Factor|Value;f|10"), "f*k", "A - 100 + z")
    assert [index for (index,) in indices] == pytest.approx([2, 3])


def test_a_cell_merged_down_holds_for_each_row_and_leaves_the_others():
    merged = SheetRange(grid(table("Variable|Mean|SD;S|200|10;R||20")), [((1, 1), (2, 1))])
    variable = Model(read_variables(merged).value)["R"]
    assert (variable.mean, variable.sd) == (200, 20)


def test_a_study_takes_a_cov_of_the_size_of_a_negative_mean():
    variables = table("Variable|Mean|CoV;S|-k|0.1")
    assert value("CODE_INDEX", variables, table("k;50"), table("Factor|Value;f|1.3"), "f*k", "z + S") == pytest.approx(
        3
    )
