"""A picture with the places of its text."""

import math
from dataclasses import dataclass, field

import cv2
import numpy as np

from chance import Picture, paint
from lettering import Lettering
from texts import HIDDEN

# A character counts as shown if this share of its width is.
SHOWN = 0.6


@dataclass
class Line:
    text: str
    # From the capitals' tops to the baseline, clockwise from the top left as the text is read.
    corners: Picture
    is_label: bool
    # The line before this one belongs to the same label.
    continues: bool

    @property
    def cap(self) -> float:
        return float(
            np.linalg.norm(self.corners[3] + self.corners[2] - self.corners[0] - self.corners[1]) / 2
        )


@dataclass
class Surface:
    grey: Picture
    lines: list[Line] = field(default_factory=list)

    def write(
        self, text: Lettering, centre: tuple[float, float], degrees: float, ink: float, is_label: bool = False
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
        height, width = self.grey.shape
        continues = False
        for line in text.lines:
            middle = line.top + text.cap / 2
            x, y = float(shift[0]) - middle * sin, float(shift[1]) + middle * cos
            shown = [
                i
                for i, (start, end) in enumerate(line.spans.tolist())
                if line.text[i] != " "
                and all(
                    0 < x + mark * cos < width and 0 < y + mark * sin < height
                    for mark in (start + SHOWN * (end - start), end - SHOWN * (end - start))
                )
            ]
            if shown:
                first, last = shown[0], shown[-1]
                left, right, bottom = line.spans[first, 0], line.spans[last, 1], line.top + text.cap
                corners = np.array([[left, line.top], [right, line.top], [right, bottom], [left, bottom]])
                before, after = (
                    any(map(str.isalnum, it)) for it in (line.text[:first], line.text[last + 1 :])
                )
                seen = HIDDEN * before + " ".join(line.text[first : last + 1].split()) + HIDDEN * after
                self.lines.append(
                    Line(seen, (corners @ turn.T + shift).astype(np.float32), is_label, continues)
                )
            continues = is_label and bool(shown)

    def forget_under(self, top: float, bottom: float) -> None:
        """Forgets the titles that something now covers."""
        self.lines = [
            line
            for line in self.lines
            if line.is_label or line.corners[:, 1].max() < top or line.corners[:, 1].min() > bottom
        ]

    def lay(self, other: "Surface", left: int, top: int) -> None:
        part = self.grey[top : top + other.grey.shape[0], left : left + other.grey.shape[1]]
        part[:] = other.grey[: part.shape[0], : part.shape[1]]
        for line in other.lines:
            line.corners += np.array([left, top], np.float32)
        self.lines += other.lines
