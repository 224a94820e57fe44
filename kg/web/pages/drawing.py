"""The layout of a concept's neighbourhood, narrow enough to be read on a phone.

Boxes hang in two columns from a central line: broader terms above the concept, narrower terms
below it. Related terms, if there are any, take the left column and a dashed line.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field

from kg.core.translation import Language, ngettext
from kg.services.concepts.view import ConceptView
from kg.store.index.entries import ConceptKind, IndexEntry

WIDTH = 380
MOST_ABOVE = 4
MOST_BELOW = 12

_MIDDLE = WIDTH // 2
_BOX_WIDTH, _BOX_HEIGHT, _ROW = 166, 36, 44
_CENTRE_WIDTH, _GAP, _BEND, _MARGIN = 250, 22, 10, 2
_LETTER_WIDTH = 7.2  # A little over the average width of a letter in a 12-pixel sans-serif.

BoxLabel = tuple[str, IndexEntry | None]


@dataclass(frozen=True, slots=True)
class Box:
    """`role` is broader, narrower, related or centre. `entry` is the neighbour, if it shows one."""

    role: str
    lines: list[str]
    entry: IndexEntry | None
    x: int
    y: int
    width: int = _BOX_WIDTH
    height: int = _BOX_HEIGHT

    @property
    def is_link(self) -> bool:
        return self.entry is not None and self.entry.kind is not ConceptKind.ABSENT


@dataclass(slots=True)
class Drawing:
    """`edges` holds each line's role and SVG path."""

    boxes: list[Box] = field(default_factory=list)
    edges: list[tuple[str, str]] = field(default_factory=list)
    width: int = WIDTH

    @property
    def height(self) -> int:
        return max(box.y + box.height for box in self.boxes) + _MARGIN


def draw_neighbourhood(view: ConceptView, lang: Language) -> Drawing | None:
    """The drawing, or None if the concept has no neighbour."""
    if not (view.broader or view.narrower.total or view.related):
        return None
    room = MOST_BELOW // 2 if view.related and view.narrower.total else MOST_BELOW
    above = _labels(view.broader, len(view.broader), MOST_ABOVE, lang)
    narrower = _labels(view.narrower.items, view.narrower.total, room, lang)
    related = _labels(view.related, len(view.related), room, lang)

    drawing = Drawing()
    top = _MARGIN + (-(-len(above) // 2) * _ROW + _GAP if above else 0)
    left, lines = _MIDDLE - _CENTRE_WIDTH // 2, _wrapped(view.label, _CENTRE_WIDTH - 40)
    drawing.boxes.append(Box("centre", lines, None, left, top, _CENTRE_WIDTH))
    _hang(drawing, "broader", above, first_row=_MARGIN, stem=(_MIDDLE, top))
    bottom = top + _BOX_HEIGHT
    below = bottom + _GAP + _ROW - _BOX_HEIGHT
    if narrower and related:
        _hang(drawing, "narrower", narrower, below, (_MIDDLE + 6, bottom), sides=(1,))
        _hang(drawing, "related", related, below, (_MIDDLE - 6, bottom), sides=(-1,))
    else:
        role = "narrower" if narrower else "related"
        _hang(drawing, role, narrower or related, below, (_MIDDLE, bottom))
    return drawing


def _labels(entries: Sequence[IndexEntry], total: int, room: int, lang: Language) -> list[BoxLabel]:
    loaded_first = sorted(entries, key=lambda entry: entry.kind is ConceptKind.ABSENT)
    shown = loaded_first[: room if total <= room else room - 1]
    labels: list[BoxLabel] = [(_caption(entry), entry) for entry in shown]
    if rest := total - len(shown):
        others = ngettext("and {count:,} other", "and {count:,} others", rest)
        labels.append((others.get(lang), None))
    return labels


def _caption(entry: IndexEntry) -> str:
    """The label, or the last segment of the IRI for a concept that has no label."""
    return entry.id.rstrip("/").rpartition("/")[2] if entry.label == entry.id else entry.label


def _hang(
    drawing: Drawing,
    role: str,
    labels: list[BoxLabel],
    first_row: int,
    stem: tuple[int, int],
    *,
    sides: tuple[int, ...] = (-1, 1),
) -> None:
    """Put boxes on the left (-1) or right (1) of the line that leaves the concept at `stem`."""
    stem_x, stem_y = stem
    for number, (text, entry) in enumerate(labels):
        row, column = divmod(number, len(sides))
        side, y = sides[column], first_row + row * _ROW
        if len(labels) == 1 and len(sides) == 2:
            x = _MIDDLE - _BOX_WIDTH // 2
            path = f"M{stem_x} {stem_y}V{y if y > stem_y else y + _BOX_HEIGHT}"
        else:
            x = _MARGIN if side < 0 else WIDTH - _MARGIN - _BOX_WIDTH
            level, edge = y + _BOX_HEIGHT // 2, x + _BOX_WIDTH if side < 0 else x
            bend = _BEND if level > stem_y else -_BEND
            path = f"M{stem_x} {stem_y}V{level - bend}q0 {bend} {side * _BEND} {bend}H{edge}"
        drawing.boxes.append(Box(role, _wrapped(text, _BOX_WIDTH), entry, x, y))
        drawing.edges.append((role, path))


def _wrapped(text: str, width: int) -> list[str]:
    letters = int(width / _LETTER_WIDTH)
    if len(text) <= letters and text.isprintable() and text.strip():
        return [text.rstrip()]
    return textwrap.wrap(text[: 4 * letters], letters, max_lines=2, placeholder="…")
