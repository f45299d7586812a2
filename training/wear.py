"""What happens to a spine round its label: stickers, tape, dirt and glare."""

import math

import cv2
import numpy as np

from chance import Chance, Picture, blur, paint
from cover import Covers, contrasting
from habits import Habits
from lettering import Style, set_text
from surface import Surface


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
    spine.forget_under(y - len(cover) / 2, y + len(cover) / 2)
    spine.cover(cover, grey, x - cover.shape[1] / 2, y - cover.shape[0] / 2)


def add_band(
    spine: Surface, bottom: float, cap: float, habits: Habits, covers: Covers, chance: Chance
) -> float:
    """Gives the band's top."""
    width, height = spine.grey.shape[1], cap * chance.uniform(2.2, 4.5)
    y = bottom - height / 2 - cap * chance.uniform(0, 0.5)
    stick(spine, rectangle(width + 4, height, 0, chance.gauss(0, 1.5)), habits.band_grey, width / 2, y)
    if habits.is_band_numbered:
        style = Style(covers.fonts.for_label(chance), tracking=0.1, weight=chance.uniform(0.1, 0.3))
        name = covers.texts.digits(1, 1) + "00" if chance.odds(0.7) else covers.texts.capitals(1, 1)
        text = set_text([name], style, height * chance.uniform(0.35, 0.6), chance)
        spine.write(text, (width / 2, y), 0, 0.95 if habits.band_grey < 0.65 else 0.1)
    return y - height / 2


def add_sticker(
    spine: Surface, top: float, bottom: float, cap: float, covers: Covers, chance: Chance
) -> None:
    """A coloured dot, a loan notice or a barcode, next to the label that lies from `top` to `bottom`."""
    width, grey = spine.grey.shape[1], chance.uniform(0.35, 1)
    if chance.odds(0.35):
        size = cap * chance.uniform(1.2, 3.5)
        y = chance.choice([top - size * chance.uniform(0.35, 1), bottom + size * chance.uniform(0.1, 1)])
        dot = rectangle(size * chance.choice([1, 1, 2]), size, size * chance.choice([0.1, 0.5]), 0)
        stick(spine, dot, grey, width * chance.uniform(0.3, 0.7), y)
        return
    if chance.odds(0.15):
        code = barcode(covers.texts.digits(6, 14), cap * chance.uniform(0.6, 1), covers, chance)
        grey_rows = np.rot90(code.grey, chance.choice([1, 3]))
        y = top - len(grey_rows) - cap * chance.uniform(0.3, 4)
        spine.forget_under(y, y + len(grey_rows))
        x = (width - grey_rows.shape[1]) / 2
        paint(spine.grey, np.ones_like(grey_rows), 1, x, y)
        paint(spine.grey, 1 - grey_rows, 0, x, y)
        return
    style = Style(covers.fonts.for_label(chance), chance.scale(0.7, 1.1), 0, chance.uniform(1.25, 1.8), 0.5)
    text = set_text(
        [word[:9] for word in covers.texts.sticker()], style, cap * chance.scale(0.7, 1.7), chance
    )
    down, across = (side + cap * chance.uniform(0.2, 2.5) for side in text.cover.shape)
    distance, degrees = down / 2 + cap * chance.scale(0.05, 5), chance.gauss(0, 2)
    is_below = bottom + distance < len(spine.grey) - down / 3 and chance.odds(0.5)
    y = bottom + distance if is_below else top - distance
    stick(spine, rectangle(across, down, 0.4 * cap, degrees), grey, width / 2, y)
    spine.write(text, (width / 2, y), degrees, contrasting(grey, chance))


def barcode(digits: str, cap: float, covers: Covers, chance: Chance) -> Surface:
    """Bars on paper, with their digits under them or above them."""
    style = Style(covers.fonts.for_label(chance), tracking=chance.uniform(0, 0.4))
    text = set_text([digits], style, cap, chance)
    width, bars = int(text.cover.shape[1] * chance.uniform(1, 1.5) + 2 * cap), int(cap * chance.uniform(2, 8))
    code = Surface(np.full((bars + int(2.6 * cap), width), chance.uniform(0.8, 0.98), np.float32))
    modules = (chance.arrays.random((1, len(digits) * chance.randint(7, 11))) < 0.5).astype(np.float32)
    stripes = np.asarray(cv2.resize(modules, (width - int(2 * cap), bars), interpolation=cv2.INTER_AREA))
    is_above = chance.odds(0.2)
    paint(code.grey, stripes, 0.08, cap, 2 * cap if is_above else 0.5 * cap)
    code.write(text, (width / 2, 1.1 * cap if is_above else bars + 1.4 * cap), 0, 0.08)
    return code


def add_glare(spine: Surface, top: float, bottom: float, cap: float, chance: Chance) -> None:
    """A lamp in the tape or the jacket. Where it is strong, nothing shows through."""
    width = spine.grey.shape[1]
    height = int((bottom - top) * chance.uniform(0.3, 1.5) + 3 * cap)
    across = (np.arange(width, dtype=np.float32) - chance.uniform(0, width)) / (cap * chance.scale(0.08, 1))
    down = np.linspace(-1.6, 1.6, height, dtype=np.float32)[:, None]
    flicker = np.clip(0.7 + 0.3 * chance.noise((height, width), cap * chance.scale(0.4, 6), cap), 0, 1)
    strength = chance.uniform(0.2, 0.85) if chance.odds(0.75) else chance.uniform(1.5, 5)
    glare = np.minimum(flicker * np.exp(-across * across) * np.exp(-(down**4)) * strength, 1)
    spine.cover(glare, 1.15, 0, chance.uniform(top, bottom) - height / 2)


def wear(part: Picture, cap: float, chance: Chance) -> None:
    """Dirt, tape and scratches, on the part of a spine round its label."""
    height, width = part.shape
    if height == 0:
        return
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
    if chance.odds(0.12):
        scratch = np.zeros_like(part)
        ends = [(chance.randrange(width), chance.randrange(height)) for _ in range(2)]
        cv2.line(scratch, ends[0], ends[1], chance.uniform(0.2, 0.8))
        paint(part, blur(scratch, 0.5), chance.choice([0.2, 1]))
