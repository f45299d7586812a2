"""A spine as the library left it: label, stickers, tape and wear, bent round the book."""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from chance import Chance, Picture, blur, paint
from cover import Covers, contrasting
from fonts import Fonts
from lettering import Lettering, Style, set_text
from surface import Surface
from texts import Texts


@dataclass
class Habits:
    """How one library labels its books. Lengths are in capitals' heights."""

    style: Style
    scheme: float
    case: float
    turned_share: float
    stamped_share: float
    sticker_share: float
    # A label that runs round the spine has no edges at its sides.
    wrapped_share: float
    # From the shelf to the label's centre, and how much that varies.
    elevation: float
    scatter: float
    margin: float
    paper: float
    tightness: float

    @staticmethod
    def any(fonts: Fonts, chance: Chance) -> "Habits":
        return Habits(
            Style.of_label(fonts.for_label(chance), chance),
            scheme=chance.random(),
            case=chance.random(),
            turned_share=chance.choice([0, 0, 0.1, 0.25, 0.4, 1]),
            stamped_share=chance.choice([0, 0.03, 0.05, 0.1, 0.25]),
            sticker_share=chance.choice([0, 0.1, 0.2, 0.7]),
            wrapped_share=chance.choice([0, 0.3, 0.9, 1]),
            elevation=chance.uniform(3.5, 13),
            scatter=chance.scale(0.1, 2),
            margin=chance.scale(0.3, 2.5),
            paper=chance.uniform(0.72, 0.98),
            tightness=chance.choice([0.1, 0.3, 0.7]),
        )


def rectangle(width: float, height: float, radius: float, degrees: float) -> Picture:
    """The cover of a piece of paper with round corners."""
    slack = abs(math.sin(math.radians(degrees))) * max(width, height) + 3
    columns, rows = int(width + slack), int(height + slack)
    x = np.arange(columns, dtype=np.float32)[None, :] - (columns - 1) / 2
    y = np.arange(rows, dtype=np.float32)[:, None] - (rows - 1) / 2
    radius, slope = max(1, min(radius, width / 2, height / 2)), math.radians(degrees)
    across = np.maximum(np.abs(x + slope * y) - (width / 2 - radius), 0)
    down = np.maximum(np.abs(y - slope * x) - (height / 2 - radius), 0)
    return np.asarray(np.clip(radius + 0.5 - np.sqrt(across * across + down * down), 0, 1))


def stick(spine: Surface, cover: Picture, grey: float, x: float, y: float) -> None:
    paint(spine.grey, cover, grey, x - cover.shape[1] / 2, y - cover.shape[0] / 2)
    spine.forget_under(y - len(cover) / 2, y + len(cover) / 2)


def in_lines(parts: list[str], is_turned: bool, chance: Chance) -> list[str]:
    lines, joining, longest = (
        [parts[0]],
        chance.choice([1, 1, 0.6]) if is_turned else 0.1,
        20 if is_turned else 10,
    )
    for part in parts[1:]:
        if chance.odds(joining) and len(lines[-1] + part) < longest:
            lines[-1] += " " * chance.odds(0.5 if part[0] == "." else 0.9) + part
        else:
            lines.append(part)
    return lines[: 3 if is_turned else 7]


def wear_ink(text: Lettering, chance: Chance) -> None:
    if chance.odds(0.25):
        patches = chance.noise(text.cover.shape, text.cap * chance.scale(0.1, 2) + 1)
        text.cover *= np.clip(1 - chance.uniform(0.1, 0.35) * (patches + 0.5), 0.15, 1)


def draw_book(height: int, cap: float, habits: Habits, covers: Covers, chance: Chance) -> Surface:
    texts, fonts = covers.texts, covers.fonts
    if chance.odds(0.07):
        return covers.any(height, int(cap * chance.scale(1, 14)) + 2, cap, chance)
    style = habits.style if chance.odds(0.4) else Style.of_label(fonts.for_label(chance), chance)
    if chance.odds(0.7):
        style = replace(style, alignment=habits.style.alignment)
    is_turned, is_stamped = chance.odds(habits.turned_share), chance.odds(habits.stamped_share)
    # A stamped label of words alone could not be told from a title.
    scheme = chance.uniform(0, 0.58) if is_stamped else habits.scheme if chance.odds(0.7) else chance.random()
    lines = in_lines(texts.call_number(scheme, habits.case), is_turned, chance)
    text = set_text(lines, style, cap * chance.scale(0.8, 1.25), chance)
    wear_ink(text, chance)
    down, across = text.cover.shape[::-1] if is_turned else text.cover.shape
    if is_turned:
        width = across + cap * (chance.uniform(-0.45, 0.8) if chance.odds(0.5) else chance.uniform(0.5, 5))
    elif chance.odds(0.1):
        width = max(across * chance.uniform(0.6, 1), 2 * cap)
    else:
        width = across + cap * (
            chance.uniform(-0.5, 0.6) if chance.odds(habits.tightness) else chance.scale(0.5, 8)
        )
    spine = covers.any(height, max(int(width), 4), cap, chance)
    room = width - across
    x = width / 2 + (room * chance.uniform(-0.5, 0.5) if room > 0 or chance.odds(0.3) else -room / 2)
    y = height - max(cap * chance.gauss(habits.elevation, habits.scatter), down / 2 + chance.uniform(0, cap))
    degrees = chance.gauss(0, 0.8 if is_turned else 1.8)
    above, below = (cap * habits.margin * chance.uniform(0, 1.6) - 0.1 * cap for _ in range(2))
    top, bottom = y - down / 2 - above, y + down / 2 + below
    if is_stamped:
        cloth = chance.uniform(0.03, 0.4) if chance.odds(0.85) else chance.uniform(0.5, 0.8)
        part = spine.grey[max(0, int(top - cap * chance.uniform(1, 12))) :]
        part[:] = cloth + chance.noise(part.shape, chance.scale(1, 3)) * chance.scale(0.005, 0.05)
        spine.forget_under(height - len(part), height)
        ink = chance.uniform(cloth + 0.2, 0.95) if cloth < 0.45 else chance.uniform(0.02, 0.25)
        text.cover *= np.clip(
            0.85 + 0.2 * chance.noise(text.cover.shape, cap * chance.scale(0.1, 1) + 1), 0.2, 1
        )
    else:
        paper = habits.paper * (chance.uniform(0.93, 1.03) if chance.odds(0.8) else chance.uniform(0.6, 1))
        left, right = (cap * chance.scale(0.05, 2.5) - 0.15 * cap for _ in range(2))
        if chance.odds(habits.wrapped_share):
            left = right = width
        sheet = rectangle(across + left + right, bottom - top, cap * chance.choice([0, 0.3, 0.7]), degrees)
        middle = (x + (right - left) / 2, (top + bottom) / 2)
        if chance.odds(0.15):  # a shadow, or a printed frame
            frame = rectangle(across + left + right + 2, bottom - top + 2, 0, degrees)
            stick(spine, frame, chance.uniform(0.1, 0.7), *middle)
        # Thin paper lets the cover show through.
        stick(spine, sheet * (chance.uniform(0.72, 0.97) if chance.odds(0.3) else 1), paper, *middle)
        ink = paper * (chance.uniform(0.02, 0.3) if chance.odds(0.78) else chance.uniform(0.3, 0.78))
    spine.write(text, (x, y), degrees + chance.choice([90, -90]) * is_turned, ink, is_label=True)
    if chance.odds(habits.sticker_share):
        add_sticker(spine, top, bottom, cap, texts, fonts, chance)
    wear(spine.grey[max(0, int(top - 2 * cap)) : max(1, int(bottom + 2 * cap))], cap, chance)
    return spine


def add_sticker(
    spine: Surface, top: float, bottom: float, cap: float, texts: Texts, fonts: Fonts, chance: Chance
) -> None:
    """A coloured dot or a loan notice, next to the label that lies from `top` to `bottom`."""
    width, grey = spine.grey.shape[1], chance.uniform(0.35, 1)
    if chance.odds(0.5):
        size = cap * chance.uniform(1.2, 3.5)
        y = chance.choice([top - size * chance.uniform(0.35, 1), bottom + size * chance.uniform(0.3, 1)])
        dot = rectangle(size * chance.choice([1, 1, 2]), size, size * chance.choice([0.1, 0.5]), 0)
        stick(spine, dot, grey, width * chance.uniform(0.3, 0.7), y)
        return
    style = Style(
        fonts.for_label(chance), chance.scale(0.7, 1), pitch=chance.uniform(1.25, 1.6), alignment=0.5
    )
    text = set_text(
        [word[:9].upper() for word in texts.sticker()], style, cap * chance.scale(0.7, 1.5), chance
    )
    down, across = (side + cap * chance.uniform(0.2, 1.5) for side in text.cover.shape)
    y, degrees = top - down / 2 - cap * chance.uniform(0, 1.5), chance.gauss(0, 2)
    stick(spine, rectangle(across, down, 0.4 * cap, degrees), grey, width / 2, y)
    spine.write(text, (width / 2, y), degrees, contrasting(grey, chance))


def wear(part: Picture, cap: float, chance: Chance) -> None:
    """Dirt, tape, glare and scratches, on the part of a spine round its label."""
    height, width = part.shape
    if chance.odds(0.35):
        part *= 1 + chance.noise(part.shape, cap * chance.scale(0.3, 4)) * chance.scale(0.015, 0.09)
    if chance.odds(0.12):
        specks = chance.noise(part.shape, cap * chance.scale(0.1, 0.5) + 1) - chance.uniform(1.7, 2.6)
        paint(part, np.clip(specks * 2, 0, chance.uniform(0.3, 0.9)), chance.choice([0.15, 0.3, 0.9]))
    if chance.odds(0.3):
        edge = chance.randrange(height)
        tape = part[:edge] if chance.odds(0.5) else part[edge:]
        tape += (chance.uniform(0.5, 0.9) - tape) * chance.uniform(0.03, 0.25)
        part[edge] += chance.uniform(-0.2, 0.3)
    if chance.odds(0.2):
        offset = (np.arange(width, dtype=np.float32) - chance.uniform(0, width)) / (
            cap * chance.scale(0.08, 1)
        )
        flicker = np.clip(0.6 + 0.4 * chance.noise(part.shape, cap * chance.scale(0.4, 6), cap), 0, 1)
        paint(part, flicker * np.exp(-offset * offset) * chance.uniform(0.2, 0.85), 1.05)
    if chance.odds(0.12):
        scratch = np.zeros_like(part)
        ends = [(chance.randrange(width), chance.randrange(height)) for _ in range(2)]
        cv2.line(scratch, ends[0], ends[1], chance.uniform(0.2, 0.8))
        paint(part, blur(scratch, 0.5), chance.choice([0.2, 1]))


def bend(spine: Surface, cap: float, chance: Chance) -> Surface:
    """Wraps a spine round a cylinder, which squeezes and darkens its sides."""
    height, width = spine.grey.shape
    arc, facing = chance.uniform(0.2, 1.1), chance.uniform(-0.25, 0.25)
    low, high = math.sin(facing - arc), math.sin(facing + arc)
    seen, bow = max(3, round(width * (high - low) / (2 * arc))), chance.gauss(0, 0.02) * min(width, 8 * cap)
    angles = np.arcsin(low + (np.arange(seen, dtype=np.float32) + 0.5) / seen * (high - low))
    flat = (angles - facing) / arc
    columns = np.broadcast_to((flat + 1) * width / 2 - 0.5, (height, seen)).copy()
    rows = np.arange(height, dtype=np.float32)[:, None] + bow * (flat * flat - 0.4)
    grey = np.asarray(cv2.remap(spine.grey, columns, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE))
    grey *= 1 - chance.uniform(0, 0.7) * (1 - np.cos(angles + chance.uniform(-0.3, 0.3)))
    for line in spine.lines:
        place = np.clip(line.corners[:, 0] * 2 / width - 1, -1.1, 1.1)
        line.corners[:, 0] = (np.sin(place * arc + facing) - low) / (high - low) * seen
        line.corners[:, 1] -= bow * (float(np.mean(place * place)) * 0.6 - 0.4)
    return Surface(grey, spine.lines)
