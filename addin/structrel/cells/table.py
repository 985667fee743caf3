"""A recognised table, read by its columns' names. It remembers which cells have been read."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from structrel.cells import scalars
from structrel.cells.headers import Column, Holds, alters, match_columns, match_of, read_header, resembles
from structrel.cells.recognition import Corner, Line, filled_lines, is_named_total, is_sum_of, recognise, text_in
from structrel.cells.scalars import fold, is_code, is_nothing, plain_number, text_of
from structrel.cells.units import is_dimensionless, is_per_cent, is_unit
from structrel.cells.values import Cell, CellInputError, CellWarning, Grid, Position, SheetRange, is_blank
from structrel_core.errors import InputError
from structrel_core.expressions.tree import Formula
from structrel_core.warnings import pass_on

T = TypeVar("T")


class Table:
    """The table of the argument `what`. Messages name a row by its cell in the first of `columns`.

    With `open_ended`, other columns are data too, so that their headers may be anything; a matrix is such a table, and
    is found by its `corner`. The columns in `scaling` deal with a % in their header themselves. With `totals`, a row
    that adds up the others is left out.
    """

    def __init__(
        self,
        grid: Grid,
        what: str,
        columns: Sequence[Column] = (),
        *,
        corner: Corner | None = None,
        open_ended: bool = False,
        scaling: Collection[str] = (),
        totals: bool = True,
    ) -> None:
        self.what, self.columns = what, {column.name: column for column in columns}
        self.sheet = grid if isinstance(grid, SheetRange) else SheetRange(grid)
        self.layout = layout = recognise(filled_lines(grid, what), what, columns, corner)
        self.headers, self.title = layout.headers, text_in(layout.titles)
        self.places = self._single_places()
        self.left_out = list(layout.notes)
        self.rows = [Row(self, *line) for line in (self._without_totals(layout.body) if totals else layout.body)]
        self.others = [
            at
            for at, header in enumerate(self.headers)
            if at not in (*self.places.values(), layout.key) and (header.text or any(self.filled(at)))
        ]
        self._refuse_data_above()
        if not (open_ended or corner):
            self._place_by_keywords()
            self._refuse_lookalikes()
        for name in list(self.places):
            try:
                self._check_suffix(self.columns[name], name in scaling)
            except CellInputError:
                if not self.columns[name].modest:
                    raise
                self.others = sorted([*self.others, self.places.pop(name)])
        if not self.rows:
            raise InputError(
                f"{what} has a header but no {'weights' if corner else 'rows'}. Fill it in, or select all of it."
            )
        self._spread_merged_cells(self.others if corner else ())
        self._carry_down()

    def has(self, column: str) -> bool:
        return column in self.places

    def unit(self, column: str) -> str:
        match = match_of(self.headers[self.places[column]], self.columns[column]) if self.has(column) else None
        return match.suffix if match else ""

    def filled(self, at: int) -> Iterator["Row"]:
        """The rows that have something in a column."""
        return (row for row in self.rows if not is_nothing(row.cells[at]))

    def called(self, at: int) -> str:
        return f'the column "{self.headers[at].text}"' if self.headers[at].text else "a column with no header"

    def error(self, position: Position, message: str) -> CellInputError:
        return CellInputError(f"{self.what}: {message}", position, self.what)

    def header_error(self, at: int, message: str) -> CellInputError:
        return self.error((self.layout.header[0], at), message)

    def warn(self, position: Position, key: str, template: str, /, **parameters: str | float) -> None:
        message = f"{self.what}: {template.format(**parameters)}"
        pass_on([CellWarning(key, parameters, message, self.what, position)])

    def warn_of_header(self, at: int, key: str, template: str, /, **parameters: str | float) -> None:
        """The template starts with the column, and may go on "is not used"."""
        self.warn((self.layout.header[0], at), key, f"{{column}} {template}", column=self.called(at), **parameters)

    def check_per_cent(self, at: int) -> None:
        """Under a header that says %, 50 is read as fifty and not as a half; 0.5 may be either."""
        cells = [row.cells[at] for row in self.filled(at) if not text_of(row.cells[at]).endswith("%")]
        if any(abs(plain_number(cell) or 0) > 1 for cell in cells):
            raise self.header_error(at, f"{self.called(at)} is in per cent. Give fractions, and take the % out.")
        if any(plain_number(cell) != 0 for cell in cells):
            self.warn_of_header(at, "per-cent", "says per cent, but is read as fractions. Take the % out if they are.")

    def _single_places(self) -> dict[str, int]:
        found = match_columns(self.headers, list(self.columns.values()))
        for name, places in found.items():
            if len(places) > 1 and not self.columns[name].modest:
                first, second = (self.headers[at].text for at in places[:2])
                raise self.header_error(places[1], f'"{first}" and "{second}" both mean {name}. Rename one header.')
        return {name: places[0] for name, places in found.items()}

    def _without_totals(self, body: Sequence[Line]) -> list[Line]:
        key = self.layout.key or 0
        named = [line for line in body if is_named_total(line[1][key])]
        parts = [cells for _, cells in body if not is_named_total(cells[key])] if named else []
        for number, cells in named:
            if is_sum_of(cells, parts):
                self.left_out.append((number, cells))
            else:
                self.warn(
                    (number, key),
                    "total",
                    'the row "{name}" is read as data, since it does not add up the others. If it is a row of totals, '
                    "leave it out of the range; if not, rename it.",
                    name=text_of(cells[key]),
                )
        return [line for line in body if line not in self.left_out] if named else list(body)

    def _refuse_data_above(self) -> None:
        """A row sorted above its header must not vanish as a title."""
        required = [self.places[name] for name, column in self.columns.items() if column.required and self.has(name)]
        for number, cells in self.layout.titles if self.columns else ():
            filled = [cell for cell in cells if not is_blank(cell)]
            like_data = any(plain_number(cell) is not None for cell in filled) or len(filled) > 2
            if like_data and not any(is_blank(cells[at]) for at in required) and not self._is_group_row(cells):
                message = f"{self.what} has data above its header row. Move it below, or start the range at the header."
                raise CellInputError(message, (number, required[0] if required else 0), self.what)

    def _is_group_row(self, cells: Sequence[Cell]) -> bool:
        """Such as the same headers in another language."""
        return any(column.is_named_by(read_header(cell)) for cell in cells for column in self.columns.values())

    def _place_by_keywords(self) -> None:
        """A header such as Type stands for a column only if the cells under it are that column's keywords."""
        for name, column in self.columns.items():
            at = self.places.get(name)
            if at is None or not column.keywords or column.is_named_by(self.headers[at]):
                continue
            words = [column.keyword_in(row.cells[at]) for row in self.filled(at)]
            if not (words and all(words)):
                del self.places[name]
                self.others = sorted([*self.others, at])

    def _refuse_lookalikes(self) -> None:
        for at in self.others:
            header = self.headers[at]
            for name, column in (pair for pair in self.columns.items() if not pair[1].modest):
                remedy = f"Head it {name} if it is that; if not, give it an unlike header or leave it out."
                if resembles(header, column, self.has(name)):
                    raise self.header_error(at, f'the header "{header.text}" is close to {name}. {remedy}')
                for row in self.filled(at) if column.keywords and not self.has(name) else ():
                    if self._gives_away(column, row.cells[at], at):
                        message = f'{self.called(at)} holds "{row.cells[at]}", as {name} would. {remedy}'
                        raise self.header_error(at, message)

    def _gives_away(self, column: Column, cell: Cell, at: int) -> bool:
        """Under a remark's header, neither does a short code: it may be a unit, or the name of a source."""
        word = column.keyword_in(cell) if isinstance(cell, str) else None
        if word is None or fold(text_of(cell)) in map(fold, column.vague):
            return False
        return not (self.headers[at].is_remark and (word == "none" or is_code(text_of(cell))))

    def _check_suffix(self, column: Column, scales_itself: bool) -> None:
        """What follows the name of a column of numbers must be a unit, and one that the numbers can have."""
        at, suffix = self.places[column.name], self.unit(column.name)
        above = self.layout.titles[-1][1][at] if self.layout.titles and at != self.layout.key else None
        if column.holds is Holds.WORDS or not any(self.filled(at)):
            return
        if alters(suffix, column):
            raise self.header_error(
                at,
                f'the header "{self.headers[at].text}" names another quantity than the {column.name}. Give the '
                f"variable's own {column.name}, and head it so.",
            )
        if alters(text_of(above), column) and len(text_of(above).split()) < 4:
            suffix = text_of(above)
        if not is_unit(suffix):
            self.warn_of_header(
                at,
                "header-suffix",
                'is read as plain {name}, and "{suffix}" is ignored. If that is right, put only a unit after the name.',
                name=column.name,
                suffix=suffix,
            )
        elif is_per_cent(suffix):
            if not scales_itself:
                self.check_per_cent(at)
        elif column.holds is Holds.FRACTION and not is_dimensionless(suffix):
            raise self.header_error(at, f"the {column.name} is a pure number, and cannot be in {suffix}. Give it so.")

    def _spread_merged_cells(self, matrix: Collection[int]) -> None:
        """A merged cell holds its value in its first cell alone, and a live function sees only that."""
        rows, read = {row.number: row for row in self.rows}, {*self.places.values(), *matrix}
        carried = {self.places[name] for name in self.places if self.columns[name].carried}
        for (top, left), (bottom, right) in self.sheet.merged:
            if top not in rows or left not in read or is_nothing(value := rows[top].cells[left]):
                continue
            beside = [at for at in range(left + 1, right + 1) if at in read and self.headers[at].text]
            below = [rows[number] for number in range(top + 1, bottom + 1) if number in rows]
            if beside and left in matrix and plain_number(value) is not None:
                raise self.error((top, left), f"{text_of(value)} is merged across columns. Type it in each cell.")
            if (beside and plain_number(value) is not None) or (below and left not in carried and value != "normal"):
                self.warn(
                    (top, left),
                    "merged",
                    '"{value}" stands in merged cells. It is read for {extent}, but a live function sees it only in '
                    "the first cell. Unmerge them, and type it wherever it is meant.",
                    value=text_of(value),
                    extent="each row" if below else "the first column alone",
                )
            for row in below if left not in carried else ():
                row.put(left, value)

    def _carry_down(self) -> None:
        """A name given once holds for the rows right under it, and so do the other carried cells of its row."""
        places = [self.places[name] for name in self.places if self.columns[name].carried]
        for above, row in zip(self.rows, self.rows[1:], strict=False) if places else ():
            name, name_above = row.cells[places[0]], above.cells[places[0]]
            if row.number == above.number + 1 and (is_blank(name) or name == name_above):
                for at in places:
                    if is_blank(row.cells[at]):
                        row.put(at, above.cells[at])


@dataclass(eq=False, slots=True)
class Row:
    """One row of a table. A column that the table lacks reads as blank; each refusal points at its cell."""

    table: Table
    number: int
    cells: tuple[Cell, ...]
    read: set[str] = field(default_factory=set)
    """The columns whose cells have had an effect."""

    def __getitem__(self, column: str) -> Cell:
        """A look at a cell, which does not count as reading it."""
        at = self.table.places.get(column)
        return None if at is None else self.cells[at]

    @property
    def title(self) -> str:
        return text_of(self[next(iter(self.table.columns))]) or f"row {self.number + 1} of the range"

    def put(self, at: int, cell: Cell) -> None:
        self.cells = (*self.cells[:at], cell, *self.cells[at + 1 :])

    def has(self, column: str) -> bool:
        return not is_nothing(self[column])

    def take(self, column: str) -> Cell:
        """The cell as it is, for a reader that makes sense of it itself."""
        foreign = self.table.layout.foreign
        if foreign is not None and self.number > foreign:
            message = f"{self.title} stands under a second header, which is unlike the first. Give all rows one header."
            raise self.table.error((foreign, self.table.layout.key or 0), message)
        self.read.add(column)
        return self[column]

    def set_aside(self) -> None:
        """For a row that is known to take no part."""
        self.read.update(self.table.places)

    def is_per_cent(self, column: str) -> bool:
        """Whether the cell is typed or formatted as a percentage."""
        cell = self[column]
        typed = isinstance(cell, str) and text_of(cell).endswith("%")
        return typed or self.position(column) in self.table.sheet.per_cent

    def name(self, column: str) -> str:
        return self._read(column, scalars.read_name)

    def quantity(self, column: str) -> float | Formula:
        cell = self.take(column)
        return cell if type(cell) is float and math.isfinite(cell) else self._read(column, scalars.read_quantity)

    def value(self, column: str) -> float:
        return self._read(column, scalars.read_number)

    def keyword(self, column: str) -> str:
        known = self.table.columns[column]
        found = known.keyword_in(self.take(column))
        return found or self._read(column, lambda cell, what: scalars.read_keyword(cell, what, known.keywords))

    def position(self, column: str) -> Position:
        return self.number, self.table.places.get(column, min(self.table.places.values(), default=0))

    def error(self, column: str, message: str) -> CellInputError:
        return self.table.error(self.position(column), message)

    @contextmanager
    def blaming(self, column: str, lead: str = "") -> Iterator[None]:
        """Point any refusal raised inside, that does not point anywhere yet, at this row's cell in `column`."""
        try:
            yield
        except CellInputError:
            raise
        except InputError as error:
            raise self.error(column, f"{lead}{error}") from error

    def _read(self, column: str, read: Callable[[Cell, str], T]) -> T:
        cell = self.take(column)
        with self.blaming(column):
            return read(None if is_nothing(cell) else cell, f"the {column} of {self.title}")
