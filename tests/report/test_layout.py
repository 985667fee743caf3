import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from structrel.report.blocks import PrintedTable
from structrel.report.canvas import FULL, HALF, shortened, text_width
from structrel.report.charts import DataSeries, Mark, bars, class_levels, plot
from structrel.report.layout import MOST_CELLS, lay_out
from structrel.report.printer import Printer
from tests.report.notes import POLISH


@given(st.integers(1, 120), st.lists(st.integers(0, 150), min_size=1, max_size=25))
def test_every_cell_is_laid_out_within_the_line(height, lengths):
    rows = [[f"{row}.{at}{'x' * length}" for at, length in enumerate(lengths)] for row in range(height)]
    parts = lay_out(PrintedTable("", [f"h{at}" for at in range(len(lengths))], rows))
    assert all(part.width <= FULL + 1e-6 and min(part.widths) > 15 for part in parts)
    shown = {text for part in parts for column in part.columns for text in column.texts if text}
    assert shown == {cell for row in rows for cell in row}


def test_each_part_of_a_wide_matrix_repeats_the_names_and_drops_its_blank_rows():
    names = [f"Variable{number}" for number in range(20)]
    rows = [[name, *(0.5 if column <= row else None for column in range(20))] for row, name in enumerate(names)]
    parts = lay_out(PrintedTable("", ["", *names], rows))
    assert len(parts) > 1
    assert all(part.columns[0].texts[0] == part.columns[1].header for part in parts)


def test_a_long_narrow_table_is_folded_with_its_bold_row():
    (part,) = lay_out(PrintedTable("", ["n", "s"], [[f"a{row}", "1"] for row in range(100)], strong=[30]))
    assert [column.texts[row] for column in part.columns[::2] for row in column.strong] == ["a30"]
    assert part.height == 25


def test_a_table_that_is_cut_short_says_so():
    html = Printer().show(PrintedTable("", ["a"] * 100, [["x"] * 100] * 201))
    assert f"first {MOST_CELLS // 100} of 201 rows" in html


def test_a_shortened_label_fits_and_keeps_its_end():
    short = shortened(f"{POLISH} 17", 80)
    assert text_width(short) <= 80
    assert short.endswith("17")


_VALUES = st.lists(st.floats(-1e9, 1e9, allow_subnormal=False), min_size=1, max_size=12)


@given(_VALUES, st.sampled_from([HALF, FULL]))
def test_a_chart_stays_inside_its_frame(values, width):
    series = [DataSeries(POLISH, range(len(values)), values), DataSeries("<points>", values, values, False, True)]
    drawings = (
        plot(series, POLISH, "β", class_levels(), [Mark(0, values[0], "here")], width),
        bars([POLISH] * len(values), values, ["100.0%"] * len(values), width),
    )
    for drawing in drawings:
        svg = ElementTree.fromstring(drawing)
        for text in svg.iter("text"):
            size = text_width(text.text or "")
            left = float(text.get("x")) - size * {"start": 0, "middle": 0.5, "end": 1}[text.get("text-anchor")]
            assert -1 <= left <= width - size + 1, text.text
        assert not re.search(r"nan|inf", " ".join(value for each in svg for value in each.attrib.values()))


def test_a_point_on_a_class_line_is_drawn_on_it():
    svg = ElementTree.fromstring(plot([DataSeries("", [0, 1], [2, 6])], "", "", class_levels(1), [Mark(0.5, 4.7)]))
    lines = [line.get("points") for line in svg.iter("polyline") if line.get("stroke-dasharray") == "3 2"]
    assert float(lines[1].rpartition(",")[2]) == pytest.approx(float(next(svg.iter("circle")).get("cy")), abs=0.1)
