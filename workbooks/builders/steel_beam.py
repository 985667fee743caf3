"""An ordinary EN 1993 check of a floor beam, with its reliability on a second sheet."""

from workbooks.builders.layout import FACTOR, Book
from workbooks.builders.sheet_blocks import constant, modelled, reliability_sheet, results

_TENTHS = "0.0"


def build() -> Book:
    book = Book("Steel floor beam", "Your own design sheet: an EN 1993 beam, with its reliability beside it", "EX-13")
    sheet = book.sheet("Beam", "Floor beam in bending, to EN 1993-1-1", (36, 12, 9, 44))
    sheet.heading("Inputs")
    span = sheet.input("Span", 6, unit="m", note="Simply supported, and held sideways by the floor").coordinate
    gk = sheet.input("Permanent load gk", 14, unit="kN/m", note="With the beam's own weight").coordinate
    qk = sheet.input("Imposed load qk", 12, unit="kN/m").coordinate
    fy = sheet.input("Yield strength fy", 355, unit="MPa", note="S355").coordinate
    wpl = sheet.input("Plastic modulus Wpl", 484, unit="cm³", note="IPE 270, class 1").coordinate
    sheet.heading("Factors")
    gamma_g = sheet.input("Partial factor γG", 1.35).coordinate
    gamma_q = sheet.input("Partial factor γQ", 1.5).coordinate
    gamma_m = sheet.input("Partial factor γM0", 1).coordinate
    theta_r = sheet.input("Model factor of the resistance", 1, note="1 in design").coordinate
    theta_e = sheet.input("Model factor of the load effect", 1, note="1 in design").coordinate
    sheet.heading("Check")

    def line(label: str, formula: str, unit: str, note: str = "", name: str = "") -> str:
        return str(sheet.result(label, f"={formula}", name, unit, note, _TENTHS if unit else FACTOR).coordinate)

    load = line("Design load", f"{gamma_g}*{gk}+{gamma_q}*{qk}", "kN/m", "EN 1990, eq. 6.10")
    moment = line("Moment MEd", f"{theta_e}*{load}*{span}^2/8", "kNm")
    resistance = line("Resistance MRd", f"{theta_r}*{wpl}*{fy}/{gamma_m}/1000", "kNm", "EN 1993-1-1, eq. 6.13")
    usage = line("Utilisation", f"{moment}/{resistance}", "")
    sheet.result("Verdict", f'=IF({usage}<=1,"OK","NOT OK")')
    line("Margin", f"{resistance}-{moment}", "kNm", "Below 0 at failure", "margin")

    sheet = reliability_sheet(
        book,
        [
            modelled("fy", f"Beam!{fy}", "steel", "Yield strength"),
            modelled("gk", f"Beam!{gk}", "permanent", "Permanent load"),
            modelled("qk", f"Beam!{qk}", "imposed", "Largest imposed load in 50 years"),
            modelled("thetaR", f"Beam!{theta_r}", "steel model", "Error of the resistance model"),
            modelled("thetaE", f"Beam!{theta_e}", "load effect model", "Error of the analysis"),
            constant("gammaG", f"Beam!{gamma_g}", 1, "Partial factors are set to 1"),
            constant("gammaQ", f"Beam!{gamma_q}", 1, ""),
            constant("gammaM0", f"Beam!{gamma_m}", 1, ""),
            constant("Wpl", f"Beam!{wpl}", None, "Held, and solved for below"),
        ],
    )
    results(sheet, "Bending of the beam")
    sheet.result(
        "Least plastic modulus", '=LIMIT_SOLVE(variables,margin,"Wpl",target)', unit="cm³", number_format=_TENTHS
    )
    return book
