"""A calibration of γM and γQ for one material, small enough to follow by hand."""

from workbooks.builders import study_blocks
from workbooks.builders.layout import INDEX, Book


def build() -> Book:
    book = Book("Partial factors for one material", "Code calibration: γM and γQ for one material", "EX-06")
    sheet = book.sheet("Calibration", "Calibration of γM and γQ for one material", (34, 13, 11, 11, 36, 44))
    sheet.note(
        "A code writer wants light and heavy structures to be equally safe. Each design situation below is designed "
        "to the code's rule, which gives its size z; its index then follows from the margin. The data are illustrative."
    )
    sheet.heading("1. The target")
    sheet.reliability_class()

    sheet.heading("2. The variables, each with the mean 1")
    rows = [
        ["R", "lognormal", 1, 0.2, 0.05, "Resistance per unit of z, with model uncertainty"],
        ["G", "normal", 1, 0.1, 0.5, "Permanent load"],
        ["Q", "gumbel", 1, 0.3, 0.85, "Variable load, largest in 50 years"],
    ]
    sheet.table("variables", ["Variable", "Distribution", "Mean", "CoV", "Fractile", "Note"], rows)

    sheet.heading("3. The design rule and the margin")
    sheet.note("R_k is the characteristic value of R, at its Fractile. chi is the variable share of the load.")
    study_blocks.formula(sheet, "Design: z =", "gamma_M/R_k*(gamma_G*(1 - chi)*G_k + gamma_Q*chi*Q_k)", "design")
    study_blocks.formula(sheet, "Margin: failure below 0", "z*R - (1 - chi)*G - chi*Q", "margin")

    sheet.heading("4. The design situations, and how common each is")
    weights = (1, 2, 3, 3, 2, 2, 1, 1)
    rows = [[f"{10 * tenths}% variable load", tenths / 10, weight] for tenths, weight in enumerate(weights, 1)]
    first, last = sheet.row + 1, sheet.row + len(rows)
    sheet.table("situations", ["Situation", "chi", "Weight"], rows)

    sheet.heading("5. The factors")
    sheet.note("γG stays fixed, without Min and Max: only the products γM·γG and γM·γQ matter, so one must be chosen.")
    study_blocks.factors(
        sheet,
        [
            ["gamma_M", 1.3, 0.8, 2, "On the resistance"],
            ["gamma_G", 1.35, None, None, "On permanent load"],
            ["gamma_Q", 1.5, 1, 3, "On variable load"],
        ],
    )

    sheet.heading("Index with the factors as typed")
    sheet.note("Type the calibrated factors into the table of factors to see these indices draw level.")
    formula = f"=CODE_INDEX({study_blocks.STUDY})"
    study_blocks.column(sheet, "Index of each situation", formula, range(first, last + 1), "indices")
    mean = study_blocks.of_all_indices(f"SUMPRODUCT(indices,C{first}:C{last})/SUM(C{first}:C{last})")
    sheet.result("Weighted mean", mean, number_format=INDEX)
    return book
