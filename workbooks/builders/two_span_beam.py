"""Example 1 of Żukowski: shakedown of a two-span beam, as one margin of 22 random variables."""

from workbooks.builders import study_blocks
from workbooks.builders.layout import FACTOR, GENERAL, INDEX, PROBABILITY, Book, Sheet

# Żukowski, Table 6.1.1, in kN and m: symbol, distribution, mean, CoV, unit, meaning. Each span has its own.
_BASIC = (
    ("q", "gumbel", 7, 0.05, "kN/m", "Largest variable load"),
    ("g", "normal", 7, 0.03, "kN/m", "Permanent load"),
    ("dT", "normal", 30, 0.05, "K", "Temperature, bottom less top"),
    ("a", "normal", 1.2e-5, 0.01, "1/K", "Thermal expansion"),
    ("L", "normal", 6, 0.005, "m", "Length"),
    ("E", "normal", 205e6, 0.01, "kPa", "Young's modulus"),
    ("h", "normal", 0.2, 0.01, "m", "Depth of the I 200"),
    ("b", "normal", 0.09, 0.01, "m", "Flange width"),
    ("tf", "normal", 0.0113, 0.01, "m", "Flange thickness"),
    ("tw", "normal", 0.0075, 0.01, "m", "Web thickness"),
    ("fy", "normal", 235e3, 0.01, "kPa", "Yield strength"),
)
_FRACTILES = {"q": 0.95, "g": 0.5, "fy": 0.05}
_OF_EACH_SPAN = (
    ("Mp#", "fy#*0.99345*(tw#*h#^2/4 + (b# - tw#)*tf#*(h# - tf#))", "kNm", "Plastic moment"),
    ("EI#", "E#*0.98994*(b#*h#^3 - (b# - tw#)*(h# - 2*tf#)^3)/12", "kNm²", "Stiffness"),
    ("Mq#", "q#*L#^3/(24*EI#*f)", "kNm", "Support moment from q"),
)
_OF_THE_BEAM = (
    ("f", "L1/(3*EI1) + L2/(3*EI2)", "1/kNm", "Flexibility at the support"),
    ("MT", "(a1*dT1*L1/h1 + a2*dT2*L2/h2)/(2*f)", "kNm", "Support moment from temperature"),
)


def _margin(span: int, support: int, temperature: bool = True) -> str:
    """Incremental collapse of a span, with its hinge over the support in the girder `support`."""
    moments = f"Mp{support} - Mq{3 - span}{' - MT' * temperature}"
    return f"Mp{span} + xi*({moments}) - (g{span} + q{span})*L{span}^2*xi*(1 - xi)/2"


def build() -> Book:
    book = Book("Two-span beam", "Any limit state: shakedown of a beam with 22 random variables", "EX-05")
    sheet = book.sheet("Beam", "Two-span beam: a limit state with 22 variables", (44, 13, 13, 13, 13, 13, 13, 30))
    sheet.note(
        "Example 1 of Żukowski: two I 200 girders, joined over the middle support, under loads and temperature that "
        "come and go. The data are on the sheet Variables, and his iteration on the sheet Influence."
    )
    _limit_states(sheet)
    _beside_the_paper(sheet)
    _variables(book.sheet("Variables", "Variables, in kN and m", (10, 13, 13, 8, 9, 52, 8, 36)))
    _influence(book.sheet("Influence", "What drives the paper's mechanism", (16, 16, 20, 16, 16)))
    return book


def _limit_states(sheet: Sheet) -> None:
    sheet.heading("All mechanisms")
    sheet.note("Either span can fail, with the hinge over the support in either girder. Failure is a margin below 0.")
    top = sheet.row
    for span, support in ((1, 2), (1, 1), (2, 1), (2, 2)):
        study_blocks.formula(sheet, f"Span {span}, support hinge in girder {support}", _margin(span, support))
    study_blocks.formula(sheet, "Another mechanism, if any", None)
    sheet.define("margin", f"B{top}")
    sheet.define("margins", f"B{top}:B{sheet.row - 1}")
    sheet.result("Failure probability of the beam", "=LIMIT_PF(variables,margins)", "pf", number_format=PROBABILITY)
    note = "Printed: 3.1566 to 3.3535, from fewer mechanisms"
    sheet.result("Reliability index of the beam", "=RC_INDEX(pf)", "beta", note=note, number_format=INDEX)
    sheet.input("Target index", 3, "target", note="For this example; the beam does not reach RC1")
    sheet.check("Shakedown of the beam", "=RC_CHECK(beta,target,50)")


def _beside_the_paper(sheet: Sheet) -> None:
    sheet.heading("Beside the paper")
    sheet.note(
        "The paper's mechanism is the first above. Its stated data give indices a little above the printed ones, "
        "by each method alike."
    )
    for label, method, printed in (("FORM", "form", 3.387), ("SORM", "sorm", 3.3535), ("simulation", "auto", 3.356)):
        formula = f'=RC_INDEX(LIMIT_PF(variables,margin,"{method}"))'
        sheet.result(f"Index by {label}", formula, note=f"Printed: {printed}", number_format=INDEX)
    study_blocks.formula(sheet, "The margin without temperature", _margin(1, 2, temperature=False), "cold_margin")
    formula = '=RC_INDEX(LIMIT_PF(variables,cold_margin,"form"))'
    sheet.result("Index without temperature, by FORM", formula, note="Printed: 4.268", number_format=INDEX)


def _variables(sheet: Sheet) -> None:
    sheet.note("Żukowski, Table 6.1.1. The fractiles are not the paper's: they only define the partial factors shown.")
    rows = [
        [f"{symbol}{span}", law, mean, cov, _FRACTILES.get(symbol), None, unit, f"{meaning}, span {span}"]
        for symbol, law, mean, cov, unit, meaning in _BASIC
        for span in (1, 2)
    ]
    rows.append(["xi", "constant", 0.436, None, None, None, None, "Place of the span hinge, over L"])
    derived = [
        (name.replace("#", span), formula.replace("#", span), unit, f"{meaning}, span {span}")
        for name, formula, unit, meaning in _OF_EACH_SPAN
        for span in "12"
    ]
    rows += [[name, None, None, None, None, *rest] for name, *rest in (*derived, *_OF_THE_BEAM)]
    sheet.table("variables", ["Variable", "Distribution", "Mean", "CoV", "Fractile", "Formula", "Unit", "Note"], rows)


def _influence(sheet: Sheet) -> None:
    count = 2 * len(_BASIC) + 1
    sheet.heading("Design point")
    sheet.spill("=LIMIT_DESIGN_POINT(variables,margin)", count, [GENERAL, "0.000E+00", FACTOR, FACTOR])
    sheet.heading("Żukowski's iteration")
    sheet.spill("=LIMIT_INFLUENCE(variables,margin)", count, [GENERAL, INDEX, "0.0000", "0.0000", "0.0000"])
    sheet.note("Printed (Table 6.1.4): 3.6350 with q1 alone, 3.5581 with q1 and g1, and 3.3622 at the end.")
