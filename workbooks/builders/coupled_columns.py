"""Kowal (2014): Examples 1, 2 and 4, and Tables 1 to 3."""

from collections.abc import Sequence

from openpyxl.utils import get_column_letter

from workbooks.builders.layout import FACTOR, INDEX, PROBABILITY, WHOLE, Book, Sheet, Value

_COVS = (0.06, 0.07, 0.08, 0.09, 0.1)
_COUNTS = (2, 3, 4, 5, 6, 7, 8, 9, 12, 16)
_TABLE_1 = (
    (1.087, 1.125, 1.148, 1.163, 1.175, 1.184, 1.191, 1.197, 1.210, 1.222),
    (1.106, 1.153, 1.181, 1.200, 1.214, 1.225, 1.234, 1.242, 1.258, 1.272),
    (1.128, 1.185, 1.218, 1.241, 1.259, 1.272, 1.282, 1.291, 1.311, 1.328),
    (1.152, 1.220, 1.260, 1.287, 1.308, 1.323, 1.336, 1.347, 1.370, 1.390),
    (1.180, 1.259, 1.307, 1.339, 1.363, 1.383, 1.396, 1.409, 1.436, 1.460),
)
# Each row starts on the diagonal.
_TABLES_2_AND_3 = {
    "RC2": (
        (1.021, 1.080, 1.147, 1.222, 1.308),
        (1.026, 1.089, 1.161, 1.242),
        (1.031, 1.099, 1.176),
        (1.038, 1.111),
        (1.045,),
    ),
    "RC3": (
        (1.010, 1.079, 1.156, 1.247, 1.352),
        (1.013, 1.086, 1.171, 1.270),
        (1.016, 1.095, 1.188),
        (1.019, 1.105),
        (1.023,),
    ),
}
_MISPRINTS = {
    "RC2": "The paper prints the bar's index as 3.869; it is 3.968.",
    "RC3": "The paper prints the connection's index as 4.578; it is 4.598, so the printed factors are too low.",
}


def build() -> Book:
    book = Book("Coupled columns and their connections", "Kowal's coupled columns, and his Tables 1 to 3", "EX-03")
    _columns(book.sheet("Columns", "Nine columns coupled by a roof bracing", (48, 13, 13, 13, 26)))

    sheet = book.sheet("Table 1", "Gain s from coupling n elements, RC2", (18, *[9] * len(_COUNTS)))
    sheet.note("Kowal (2014), Table 1. The value for n = 7 and v = 0.10 is misprinted there.")
    _grid(sheet, "Gain s for RC2", "v down, n across", _COUNTS, '=COUPLING_S({across},{down},"RC2")')
    _grid(sheet, "As printed", "v down, n across", _COUNTS, _TABLE_1)

    for number, (target, printed) in enumerate(_TABLES_2_AND_3.items(), 2):
        sheet = book.sheet(f"Table {number}", f"Overstrength k of connections, {target}", (34, *[11] * len(_COVS)))
        sheet.note(f"Kowal (2014), Table {number}. {_MISPRINTS[target]}")
        corner = "v of bar down, of connection across"
        for basis, title in (("exact", "exact indices"), ("published", "the paper's indices")):
            formula = f'=CONNECTION_K({{down}},{{across}},"{target}","{basis}")'
            _grid(sheet, f"Factor k for {target}, with {title}", corner, _COVS, formula)
        _grid(sheet, "As printed", corner, _COVS, [[*[None] * row, *values] for row, values in enumerate(printed)])
    return book


def _columns(sheet: Sheet) -> None:
    sheet.note(
        "Examples 1, 2 and 4 of Kowal (2014). Tied together at their heads, the columns of a hall can only sway all "
        "at once. The paper works in ratios; the capacity and the load here are assumed."
    )
    sheet.heading("Inputs")
    sheet.input("Mean capacity of one column", 1000, "capacity", "kN")
    sheet.input("Coefficient of variation of a column", 0.09, "scatter")
    sheet.input("Load on all the columns", 7800, "load", "kN", "Largest in 50 years, taken as fixed")
    sheet.reliability_class()
    sheet.heading("Columns")
    names = [f"C{number}" for number in range(1, 10)]
    sheet.table("variables", ["Variable", "Mean [kN]", "CoV"], [[name, "=capacity", "=scatter"] for name in names])
    sheet.heading("The one mechanism")
    sheet.table("mechanisms", ["Mechanism", "Element", "Weight"], [["Sway", name, 1] for name in names])

    sheet.heading("Coupled")
    sheet.result("Number of columns", "=COUNTA(INDEX(variables,0,1))-1", "columns_n")
    sheet.result("Target index", "=RC_INDEX(target)", "beta_target", number_format="0.0")
    sheet.result("Gain from coupling", "=COUPLING_S(columns_n,scatter,target)", "gain", "", "Printed: 1.3465", "0.0000")
    formula = "=columns_n*capacity*(1-beta_target*scatter)"
    sheet.result("Design capacity, column by column", formula, "separate", "kN", number_format=WHOLE)
    sheet.result("Design capacity, coupled", "=gain*separate", unit="kN", number_format=WHOLE)
    formula = "=CHAIN_PF(variables,mechanisms,load)"
    sheet.result("Failure probability of the coupled columns", formula, "pf", number_format=PROBABILITY)
    sheet.check("Sway of the coupled columns", "=RC_CHECK(RC_INDEX(pf),target)")

    sheet.heading("Without the bracing")
    formula = "=SERIES_INDEX(columns_n,target)"
    sheet.result("Index of the hall, each column at the target", formula, note="Printed: 3.2155", number_format=INDEX)
    sheet.result("Index that each column would need", "=MEMBER_INDEX(columns_n,target)", number_format=INDEX)

    sheet.heading("Connections of a bracing bar")
    sheet.input("Coefficient of variation of the bar", 0.08, "scatter_bar")
    sheet.input("Coefficient of variation of a connection", 0.1, "scatter_connection")
    formula = "=CONNECTION_K(scatter_bar,scatter_connection,target)"
    sheet.result("Overstrength of the connections", formula, note="Printed: 1.1764; see Table 2", number_format=FACTOR)


def _grid(
    sheet: Sheet, title: str, corner: str, across: Sequence[float], content: str | Sequence[Sequence[Value]]
) -> None:
    """A table with the coefficients of variation down its side: printed values, or a formula of its two edges."""
    sheet.heading(title)
    top, rows = sheet.row, []
    for offset, cov in enumerate(_COVS):
        if isinstance(content, str):
            edges = (f"{get_column_letter(column + 2)}${top}" for column in range(len(across)))
            rows.append([cov, *(content.format(across=edge, down=f"$A{top + offset + 1}") for edge in edges)])
        else:
            rows.append([cov, *content[offset]])
    sheet.table("", [corner, *across], rows, {corner: "0.00", **dict.fromkeys(map(str, across), FACTOR)}, inputs=False)
