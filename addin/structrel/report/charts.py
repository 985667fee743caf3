"""Line, scatter and bar charts that stay legible in black and white: series differ in dash and marker."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from structrel.report import numbers
from structrel.report.canvas import ACCENT, FULL, GREY, INK, PALE, WHITE, Canvas, text_width
from structrel_core.classes import CLASSES, USUAL_YEARS, reliability_target

_DASHES = ("", "5 2", "1.5 1.5", "6 2 1.5 2")
_LINE_HEIGHT = 9.0
_BAR_PITCH = 14.0


@dataclass(frozen=True)
class DataSeries:
    """A line is labelled at its end, and markers alone in a key. An empty label is left out."""

    label: str
    xs: Sequence[float]
    ys: Sequence[float]
    line: bool = True
    markers: bool = False


@dataclass(frozen=True)
class Level:
    """A horizontal line across the chart."""

    y: float
    label: str


@dataclass(frozen=True)
class Mark:
    """A point to single out."""

    x: float
    y: float
    label: str = ""


@dataclass(frozen=True)
class _Axis:
    """From round values at or beyond the data's ends to the positions `start` and `end`."""

    ticks: Sequence[float]
    start: float
    end: float

    def __call__(self, value: float) -> float:
        return self.start + (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]) * (self.end - self.start)


def class_levels(years: float = USUAL_YEARS) -> list[Level]:
    targets = [reliability_target(name, years) for name in CLASSES]
    return [Level(target.index, f"{target.name} {numbers.number(target.index, 3)}") for target in targets]


def plot(
    series: Sequence[DataSeries],
    x_label: str,
    y_label: str,
    levels: Sequence[Level] = (),
    marks: Sequence[Mark] = (),
    width: float = FULL,
    height: float = 190,
) -> Markup:
    canvas = Canvas(width, height)
    ends = [Level(max(zip(each.xs, each.ys, strict=True))[1], each.label) for each in series if each.line]
    side_labels = [level for level in (*levels, *ends) if level.label]
    right = min(max((text_width(level.label) + 6 for level in side_labels), default=0), width / 4)
    xs = [*(x for each in series for x in each.xs), *(mark.x for mark in marks)]
    ys = [*(y for each in series for y in each.ys), *(each.y for each in marks), *(each.y for each in levels)]
    y_ticks = _ticks(ys, height / 30)
    x_ticks = _ticks(xs, width / 55)
    overhang = max(map(text_width, _tick_labels(x_ticks))) / 2 + 1
    left = max(map(text_width, _tick_labels(y_ticks))) + 8
    x = _Axis(x_ticks, max(left, overhang), width - max(right, overhang))
    y = _Axis(y_ticks, height - 28, 18)
    _draw_axes(canvas, x, y, x_label, y_label)
    for level in levels:
        canvas.line([(x.start, y(level.y)), (x.end, y(level.y))], 0.7, INK, "3 2")
    for style, each in enumerate(series):
        _draw_series(canvas, each, style, x, y)
    _draw_side_labels(canvas, side_labels, x.end + 4, y)
    _draw_key(canvas, series, x.end, text_width(y_label) + 12)
    for mark in marks:
        _draw_mark(canvas, mark, x, y)
    return canvas.svg()


def bars(
    labels: Sequence[str], values: Sequence[float], texts: Sequence[str], width: float = FULL, height: float = 0
) -> Markup:
    """Horizontal bars from 0, each with its label on the left and its text on the right.

    A `height` spreads them out, to match a chart beside them.
    """
    canvas = Canvas(width, max(height, _BAR_PITCH * len(values) + 6))
    pitch = min((canvas.height - 6) / len(values), 2.2 * _BAR_PITCH)
    top = (canvas.height - pitch * len(values)) / 2
    thickness = min(0.58 * pitch, 16)
    label_room = min(max(map(text_width, labels)), 0.42 * width)
    low, high = min(0, *values), max(0, *values)
    x = _Axis((low, high if high > low else 1), label_room + 8, width - max(map(text_width, texts)) - 6)
    for row, (label, value, text) in enumerate(zip(labels, values, texts, strict=True)):
        middle = top + (row + 0.5) * pitch
        canvas.text(label_room + 2, middle + 2.7, label, "end", room=label_room)
        fill = ACCENT if value >= 0 else PALE
        canvas.rect(
            x(min(value, 0)),
            middle - thickness / 2,
            abs(x(value) - x(0)),
            thickness,
            fill,
            "none" if value >= 0 else INK,
        )
        canvas.text(x(max(value, 0)) + 4, middle + 2.7, text)
    canvas.line([(x(0), top - 2), (x(0), canvas.height - top + 2)], 0.6)
    return canvas.svg()


def _ticks(values: Sequence[float], most: float) -> list[float]:
    low, high = min(values), max(values)
    if math.isclose(low, high, rel_tol=1e-6, abs_tol=1e-300):
        low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(factor * power for factor in (1, 2, 5, 10) if (high - low) / (factor * power) <= most)
    if high - low >= 1 and all(float(value).is_integer() for value in values):
        step = max(step, 1)
    return [count * step for count in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]


def _tick_labels(ticks: Sequence[float]) -> list[str]:
    labels = numbers.column(ticks)
    return [f"{tick:g}".replace("-", "−") for tick in ticks] if numbers.TIMES_TEN in "".join(labels) else labels


def _draw_axes(canvas: Canvas, x: _Axis, y: _Axis, x_label: str, y_label: str) -> None:
    for tick, label in zip(y.ticks, _tick_labels(y.ticks), strict=True):
        canvas.line([(x.start, y(tick)), (x.end, y(tick))], 0.4, PALE)
        canvas.text(x.start - 4, y(tick) + 2.7, label, "end", colour=GREY)
    for tick, label in zip(x.ticks, _tick_labels(x.ticks), strict=True):
        canvas.line([(x(tick), y.start), (x(tick), y.start + 3)], 0.6)
        canvas.text(x(tick), y.start + 12, label, "middle", colour=GREY)
    canvas.line([(x.start, y.end), (x.start, y.start), (x.end, y.start)], 0.6)
    canvas.text((x.start + x.end) / 2, canvas.height - 3, x_label, "middle", room=x.end - x.start)
    canvas.text(0, 8, y_label, room=canvas.width)


def _draw_series(canvas: Canvas, series: DataSeries, style: int, x: _Axis, y: _Axis) -> None:
    points = [(x(each_x), y(each_y)) for each_x, each_y in zip(series.xs, series.ys, strict=True)]
    if series.line:
        canvas.line(points, 1.3, ACCENT, _DASHES[style % len(_DASHES)])
    if series.markers:
        for point in dict.fromkeys((round(across, 1), round(down, 1)) for across, down in points):
            _draw_marker(canvas, *point, style, 2 if len(points) < 100 else 1.2)


def _draw_marker(canvas: Canvas, x: float, y: float, style: int, size: float) -> None:
    fill = WHITE if style % 2 else ACCENT
    if style % 4 < 2:
        canvas.circle(x, y, size, fill, ACCENT)
    else:
        canvas.polygon([(x, y - 1.3 * size), (x + 1.2 * size, y + size), (x - 1.2 * size, y + size)], fill, ACCENT)


def _draw_side_labels(canvas: Canvas, labels: Sequence[Level], left: float, y: _Axis) -> None:
    """Each beside its line, and moved up as far as it takes to clear the one below."""
    baseline = math.inf
    for level in sorted(labels, key=lambda level: level.y):
        baseline = min(y(level.y) + 2.7, baseline - _LINE_HEIGHT)
        canvas.text(left, baseline, level.label, room=canvas.width - left)


def _draw_key(canvas: Canvas, series: Sequence[DataSeries], right: float, left: float) -> None:
    keyed = [(style, each.label) for style, each in enumerate(series) if each.label and not each.line]
    for style, label in reversed(keyed):
        room = (right - left) / (keyed.index((style, label)) + 1) - 18
        right -= min(text_width(label), room)
        canvas.text(right, 8, label, room=room)
        _draw_marker(canvas, right - 5, 5.5, style, 2)
        right -= 18


def _draw_mark(canvas: Canvas, mark: Mark, x: _Axis, y: _Axis) -> None:
    across, down = x(mark.x), y(mark.y)
    canvas.line([(across, down), (across, y.start)], 0.5, GREY, "1 1.5")
    canvas.circle(across, down, 3, WHITE, INK)
    canvas.circle(across, down, 1.2, INK, "none")
    if mark.label:
        fits_right = across + 6 + text_width(mark.label) < x.end
        canvas.text(across + (6 if fits_right else -6), y.start - 4, mark.label, "start" if fits_right else "end")
