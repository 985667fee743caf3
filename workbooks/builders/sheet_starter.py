"""An empty design sheet, with the table and formulas that give its reliability."""

from workbooks.builders.layout import Book
from workbooks.builders.sheet_blocks import reliability_sheet, results


def build() -> Book:
    book = Book("New calculation", "Blank: paste in your own design sheet, and link its inputs", "")
    sheet = book.sheet("Design", "Your design sheet")
    sheet.note("Paste or write it here. It needs a cell that falls below 0 at failure, such as 1 - the utilisation.")
    sheet = reliability_sheet(book, [[]] * 20)
    sheet.input("Margin", None, "margin", note="Type = and click on that cell")
    results(sheet, "The design", '=IF(COUNTA(variables)>COLUMNS(variables),{},"")')
    return book
