"""Drawings of which mechanisms share which elements."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from structrel.report.blocks import Figure
from structrel.report.canvas import ACCENT, FULL, GREY, INK, PALE, WHITE, Canvas, text_width
from structrel_core.systems.mechanisms import Mechanisms
from structrel_core.systems.results import Chain, Link

_MOST_ROWS = 5
_ROW_HEIGHT, _BOX_HEIGHT, _JOINT_HEIGHT = 46.0, 32.0, 15.0
_MOST_MECHANISMS, _MOST_ELEMENTS = 20, 24


@dataclass(frozen=True)
class _Stop:
    """A link, and the elements that it shares with the one before it."""

    link: Link
    before: tuple[str, ...]


def chain_figure(chains: Sequence[Chain], likeliest: str, order: Mapping[str, int]) -> Figure:
    """Boxes for the mechanisms, joined through the elements that they share. Of many rows, a few are drawn.

    `order` is that of the elements in the variables table.
    """
    chains = [Chain(tuple(_in_order(link, order) for link in chain.links), chain.closed) for chain in chains]
    links = [link for chain in chains for link in chain.links]
    joint = min(max(24, *(text_width(", ".join(link.shared)) + 10 for link in links)), 62)
    words = [text for link in links for text in (link.mechanism, ", ".join(link.private))]
    box = min(max(52, *(text_width(text, 8.5) + 10 for text in words)), 110)
    rows = _rows(chains, int((FULL - joint) // (box + joint + 10)))
    at = next(number for number, row in enumerate(rows) if any(stop.link.mechanism == likeliest for stop in row))
    first = max(0, min(at - _MOST_ROWS // 2, len(rows) - _MOST_ROWS))
    shown = rows[first : first + _MOST_ROWS]
    pitch = min((FULL - joint - 2) / max(map(len, shown)), box + joint + 50)
    is_ring = len(rows) == 1 and chains[0].closed
    canvas = Canvas(FULL, len(shown) * _ROW_HEIGHT - (2 if is_ring else 10))
    left = (FULL - pitch * max(map(len, shown))) / 2
    for number, row in enumerate(shown):
        _draw_row(canvas, row, left, 2 + number * _ROW_HEIGHT, pitch, (box, joint), likeliest, is_ring)
    drawn = sum(map(len, shown))
    part = f" ({drawn} of the {len(links)}, around the likeliest)" if drawn < len(links) else ""
    kind = "Mechanisms" if len(chains) > 1 else f"{'Closed' if chains[0].closed else 'Open'} chain of mechanisms"
    caption = f"{kind}{part}: own elements in the boxes, shared ones between them; the likeliest is shaded"
    return Figure(caption, canvas.svg())


def incidence_figure(mechanisms: Mechanisms, order: Mapping[str, int]) -> Figure | None:
    """For a system that is no chain: a dot where a mechanism has an element."""
    counts = Counter(element for weights in mechanisms.values() for element in weights)
    if not 1 < len(mechanisms) <= _MOST_MECHANISMS or len(counts) > _MOST_ELEMENTS:
        return None
    edge = min(max(map(text_width, mechanisms)), 130) + 8
    pitch = min((FULL - edge) / len(counts), max(28, *(text_width(name) + 8 for name in counts)))
    left = (FULL - edge - pitch * len(counts)) / 2 + edge
    canvas = Canvas(FULL, 16 + 13 * len(mechanisms))
    elements = sorted(counts, key=order.__getitem__)
    across = {element: left + (number + 0.5) * pitch for number, element in enumerate(elements)}
    for element, x in across.items():
        canvas.text(x, 8, element, "middle", room=pitch - 2)
        canvas.line([(x, 12), (x, canvas.height - 2)], 0.5, PALE)
    for number, (name, weights) in enumerate(mechanisms.items()):
        y = 21 + 13 * number
        canvas.text(left - 6, y + 2.7, name, "end", room=edge - 8)
        canvas.line([(left, y), (left + pitch * len(counts), y)], 0.5, GREY)
        for element in weights:
            canvas.circle(across[element], y, 3, ACCENT if counts[element] > 1 else WHITE, ACCENT)
    return Figure("The elements of each mechanism. A filled dot marks one that is shared", canvas.svg())


def _in_order(link: Link, order: Mapping[str, int]) -> Link:
    private, shared = (tuple(sorted(names, key=order.__getitem__)) for names in (link.private, link.shared))
    return Link(link.mechanism, private, shared)


def _rows(chains: Sequence[Chain], length: int) -> list[list[_Stop]]:
    """Open chains follow on in one row; a closed chain has rows of its own."""
    runs: list[list[_Stop]] = []
    for number, chain in enumerate(chains):
        stops = [_Stop(link, chain.links[at - 1].shared) for at, link in enumerate(chain.links)]
        if number and not chain.closed and not chains[number - 1].closed:
            runs[-1] += stops
        else:
            runs.append(stops)
    return [run[start : start + length] for run in runs for start in range(0, len(run), length)]


def _draw_row(
    canvas: Canvas,
    row: Sequence[_Stop],
    left: float,
    top: float,
    pitch: float,
    widths: tuple[float, float],
    likeliest: str,
    is_ring: bool,
) -> None:
    """A joint at the end of a row is drawn again, paler, where the chain goes on."""
    (box, joint), middle = widths, top + _BOX_HEIGHT / 2
    if is_ring:
        right, below = left + pitch * len(row), top + _BOX_HEIGHT + 7
        canvas.line([(right, middle), (right, below), (left, below), (left, middle)])
    for number, stop in enumerate(row):
        centre = left + (number + 0.5) * pitch
        reach = (centre - pitch / 2 * bool(stop.before), centre + pitch / 2 * bool(stop.link.shared))
        canvas.line([(x, middle) for x in reach])
        canvas.rect(centre - box / 2, top, box, _BOX_HEIGHT, PALE if stop.link.mechanism == likeliest else WHITE)
        own = ", ".join(stop.link.private)
        canvas.text(centre, middle + (-2.5 if own else 3), stop.link.mechanism, "middle", 8.5, True, room=box - 6)
        canvas.text(centre, middle + 9, own, "middle", room=box - 6)
    joints = [(number + 1, stop.link.shared, ACCENT) for number, stop in enumerate(row)]
    for number, shared, colour in [*joints, (0, () if is_ring else row[0].before, GREY)]:
        if shared:
            x = left + number * pitch
            canvas.rect(x - joint / 2, middle - _JOINT_HEIGHT / 2, joint, _JOINT_HEIGHT, WHITE, colour, rounded=True)
            canvas.text(x, middle + 2.7, ", ".join(shared), "middle", colour=INK if number else GREY, room=joint - 6)
