"""A picture with the places of its text."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import cv2
import numpy as np

from chance import Picture, paint
from lettering import Lettering
from scripts import FOREIGN, HIDDEN, spelled

# A character is out of sight if something covers its place this densely, on average.
COVERED = 0.72


class Kind(Enum):
    LABEL = auto()
    PAGE = auto()
    # A title, a sticker or a sign.
    OTHER = auto()


@dataclass
class Line:
    # One class for each character.
    classes: str
    # Each character's start and end, halfway up the capitals. Then a capital's top and its foot.
    points: Picture
    kind: Kind
    # The line before this one belongs to the same label.
    continues: bool = False
    # What stands for the characters that are out of sight before it, and after it.
    before: str = ""
    after: str = ""

    @property
    def text(self) -> str:
        return spelled(self.before + self.classes + self.after)

    @property
    def start(self) -> Picture:
        return np.asarray(self.points[0])

    @property
    def end(self) -> Picture:
        return np.asarray(self.points[-3])

    @property
    def cap(self) -> float:
        return math.hypot(*(self.points[-1] - self.points[-2]).tolist())

    @property
    def corners(self) -> Picture:
        half = (self.points[-1] - self.points[-2]) / 2
        return np.array([self.start - half, self.end - half, self.end + half, self.start + half])

    def part(self, first: int, end: int) -> "Line":
        def trace(classes: str) -> str:
            return HIDDEN * any(it.isalnum() or it in (HIDDEN, FOREIGN) for it in classes)

        return replace(
            self,
            classes=self.classes[first:end],
            points=np.concatenate([self.points[2 * first : 2 * end], self.points[-2:]]),
            before=trace(self.before + self.classes[:first]),
            after=trace(self.classes[end:] + self.after),
        )

    def hiding(self, is_hidden: list[bool]) -> "Line | None":
        """What is left when those characters are out of sight."""
        if not any(is_hidden):
            return self
        pairs = zip(self.classes, is_hidden, strict=True)
        classes = "".join(
            HIDDEN if hidden and (it.isalnum() or it == FOREIGN) else it for it, hidden in pairs
        )
        shown = [i for i, it in enumerate(classes) if not is_hidden[i] and it not in (" ", HIDDEN)]
        return replace(self, classes=classes).part(shown[0], shown[-1] + 1) if shown else None


@dataclass
class Surface:
    grey: Picture
    lines: list[Line] = field(default_factory=list)

    def write(
        self,
        text: Lettering,
        centre: tuple[float, float],
        degrees: float,
        ink: float,
        kind: Kind = Kind.OTHER,
    ) -> None:
        """Paints the text, turned clockwise, and notes what stays in sight."""
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        turn = np.array([[cos, -sin], [sin, cos]], np.float32)
        half = np.array(text.cover.shape[::-1], np.float32) / 2
        reach = np.abs(turn) @ half
        origin = np.floor(centre - reach)
        shift = centre - turn @ half
        if degrees % 90 == 0:
            paint(self.grey, np.rot90(text.cover, -int(degrees // 90)), ink, *(centre - reach).tolist())
        else:
            matrix = np.column_stack([turn, shift - origin + turn.sum(axis=1) / 2 - 0.5])
            size = (int(2 * reach[0]) + 2, int(2 * reach[1]) + 2)
            paint(self.grey, np.asarray(cv2.warpAffine(text.cover, matrix, size)), ink, *origin.tolist())
        written = Surface(self.grey)
        for row, line in enumerate(text.lines):
            points = np.full((2 * len(line.text) + 2, 2), line.top + text.cap / 2, np.float32)
            points[:-2, 0] = line.spans.ravel()
            points[-2:] = (half[0], line.top), (half[0], line.top + text.cap)
            placed = (points @ turn.T + shift).astype(np.float32)
            written.lines.append(Line(line.text, placed, kind, continues=row > 0 and kind is Kind.LABEL))
        written.forget_outside()
        self.lines += written.lines

    def forget(self, is_hidden: Callable[[Picture, Picture], list[bool]]) -> None:
        """Forgets the characters that are out of sight, as told from their starts and ends."""
        lines, follows = [], False
        for line in self.lines:
            rest = line.hiding(is_hidden(line.points[:-2:2], line.points[1:-2:2]))
            if rest:
                rest.continues &= follows
                lines.append(rest)
            follows = rest is not None
        self.lines = lines

    def forget_outside(self) -> None:
        size = np.array(self.grey.shape[::-1], np.float32)

        def is_outside(starts: Picture, ends: Picture) -> list[bool]:
            """A character counts as shown if three fifths of its width are."""
            distances = np.abs(starts + ends - size) + 0.2 * np.abs(ends - starts)
            return list((distances > size).any(axis=1).tolist())

        self.forget(is_outside)

    def cover(self, mask: Picture, grey: float, left: float, top: float) -> None:
        """Lays paper, paint or glare on it."""
        paint(self.grey, mask, grey, left, top)
        height, width = mask.shape

        def density(x: float, y: float) -> float:
            is_inside = 0 <= x - left < width and 0 <= y - top < height
            return float(mask[int(y - top), int(x - left)]) if is_inside else 0

        def is_covered(starts: Picture, ends: Picture) -> list[bool]:
            return [
                sum(density(x + (u - x) * it, y + (v - y) * it) for it in (0.15, 0.5, 0.85)) > 3 * COVERED
                if density((x + u) / 2, (y + v) / 2) > 0.5
                else False
                for (x, y), (u, v) in zip(starts.tolist(), ends.tolist(), strict=True)
            ]

        self.forget(is_covered)

    def forget_under(self, top: float, bottom: float) -> None:
        """Forgets the titles that something now covers, in part or whole."""
        self.lines = [
            line
            for line in self.lines
            if line.kind is Kind.LABEL
            or max(line.start[1], line.end[1]) + line.cap / 2 < top
            or min(line.start[1], line.end[1]) - line.cap / 2 > bottom
        ]

    def lay(self, other: "Surface", left: int, top: int) -> None:
        part = self.grey[top : top + other.grey.shape[0], left : left + other.grey.shape[1]]
        part[:] = other.grey[: part.shape[0], : part.shape[1]]
        offset = np.array([left, top], np.float32)
        self.lines += [replace(line, points=line.points + offset) for line in other.lines]
