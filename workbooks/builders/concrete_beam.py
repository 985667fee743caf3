"""An ordinary EN 1992 design of a beam, which chooses its own bars, with its reliability on a second sheet."""

from workbooks.builders.layout import FACTOR, Book
from workbooks.builders.sheet_blocks import constant, modelled, reliability_sheet, results


def build() -> Book:
    book = Book("Concrete beam", "Your own design sheet: an EN 1992 beam that chooses its bars", "EX-14")
    sheet = book.sheet("Beam", "Rectangular beam in bending, to EN 1992-1-1", (36, 12, 9, 44))

    def given(label: str, value: float, unit: str = "", note: str = "") -> str:
        return str(sheet.input(label, value, unit=unit, note=note).coordinate)

    def line(label: str, formula: str, unit: str, note: str = "", name: str = "", shown: str = "0.0") -> str:
        return str(sheet.result(label, f"={formula}", name, unit, note, shown).coordinate)

    sheet.heading("Inputs")
    span, width, depth = given("Span", 7, "m"), given("Width b", 300, "mm"), given("Effective depth d", 500, "mm")
    gk, qk = given("Permanent load gk", 20, "kN/m", "With the beam's own weight"), given("Imposed load qk", 10, "kN/m")
    fck, fyk = given("Concrete strength fck", 30, "MPa"), given("Yield strength fyk", 500, "MPa")
    bar = given("Bar diameter", 20, "mm")
    sheet.heading("Factors")
    gamma_g, gamma_q = given("Partial factor γG", 1.35), given("Partial factor γQ", 1.5)
    gamma_c, gamma_s = given("Partial factor γC", 1.5), given("Partial factor γS", 1.15)
    theta_r = given("Model factor of the resistance", 1, note="1 in design")
    theta_e = given("Model factor of the load effect", 1, note="1 in design")
    sheet.heading("Design")
    moment = line("Moment MEd", f"{theta_e}*({gamma_g}*{gk}+{gamma_q}*{qk})*{span}^2/8", "kNm", "EN 1990, eq. 6.10")
    fcd, fyd = line("Strength fcd", f"{fck}/{gamma_c}", "MPa"), line("Strength fyd", f"{fyk}/{gamma_s}", "MPa")
    needed = line("Steel needed", f"{moment}*10^6/(0.85*{depth}*{fyd})", "mm²", "For a lever arm of 0.85 d", shown="0")
    bars = line("Number of bars", f"ROUNDUP({needed}/(PI()*{bar}^2/4),0)", "", shown="0")
    steel = line("Steel provided As", f"{bars}*PI()*{bar}^2/4", "mm²", shown="0")
    axis = line("Neutral axis x", f"{steel}*{fyd}/(0.8*{width}*{fcd})", "mm", "EN 1992-1-1, 3.1.7(3); the steel yields")
    arm = line("Lever arm z", f"MIN({depth}-0.4*{axis},0.95*{depth})", "mm")
    resistance = line("Resistance MRd", f"{theta_r}*{steel}*{fyd}*{arm}/10^6", "kNm")
    line("Utilisation", f"{moment}/{resistance}", "", shown=FACTOR)
    line("Margin", f"{resistance}-{moment}", "kNm", "Below 0 at failure", "margin")

    factors = {"gammaG": gamma_g, "gammaQ": gamma_q, "gammaC": gamma_c, "gammaS": gamma_s}
    sheet = reliability_sheet(
        book,
        [
            modelled("fck", f"Beam!{fck}", "concrete", "Concrete strength"),
            modelled("fyk", f"Beam!{fyk}", "reinforcement", "Yield strength"),
            ["d", f"=Beam!{depth}", None, "normal", None, 1, 0.02, "Effective depth; assumed for this example"],
            modelled("gk", f"Beam!{gk}", "permanent", "Permanent load"),
            modelled("qk", f"Beam!{qk}", "imposed", "Largest imposed load in 50 years"),
            modelled("thetaR", f"Beam!{theta_r}", "reinforcement model", "Error of the resistance model"),
            modelled("thetaE", f"Beam!{theta_e}", "load effect model", "Error of the analysis"),
            *(constant(name, f"Beam!{cell}", 1, "Partial factor, set to 1") for name, cell in factors.items()),
            constant("bars", f"Beam!{bars}", None, "Held: the bars are chosen once, by the design"),
        ],
    )
    results(sheet, "Bending of the beam")
    return book
