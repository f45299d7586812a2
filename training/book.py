"""A spine as the library left it, bent round the book."""

import math
from dataclasses import dataclass, replace

import cv2
import numpy as np

from chance import Chance, paint
from cover import Covers
from habits import Habits, Wording
from lettering import Lettering, set_text
from surface import Kind, Surface
from wear import add_band, add_glare, add_sticker, rectangle, stick, wear


@dataclass
class Book:
    spine: Surface
    # None if it has no label.
    wording: Wording | None


def in_lines(parts: list[str], is_turned: bool, chance: Chance) -> list[str]:
    joining = chance.choice([1, 1, 1, 0.6]) if is_turned else chance.choice([0.05, 0.1, 0.3])
    lines, longest = [parts[0]], 30 if is_turned else 10
    for part in parts[1:]:
        if chance.odds(joining) and len(lines[-1] + part) < longest:
            lines[-1] += " " * chance.odds(0.5 if part[0] == "." else 0.95) + part
        else:
            lines.append(part)
    return lines


def wear_ink(text: Lettering, chance: Chance) -> None:
    if chance.odds(0.25):
        patches = chance.noise(text.cover.shape, text.cap * chance.scale(0.1, 2) + 1)
        text.cover *= np.clip(1 - chance.uniform(0.1, 0.35) * (patches + 0.5), 0.15, 1)


def draw_book(height: int, cap: float, habits: Habits, covers: Covers, chance: Chance) -> Book:
    if chance.odds(habits.unlabelled_share):
        return Book(covers.any(height, int(cap * chance.scale(1.3, 14)) + 2, cap, chance), None)
    is_handwritten = chance.odds(habits.handwritten_share)
    has_paper = not chance.odds(0.7 if is_handwritten else habits.stamped_share)
    is_turned = chance.odds(habits.turned_share * (0.2 if is_handwritten else 1))
    # Words alone, with no paper, could not be told from a title.
    wording = habits.wording(not has_paper, covers.texts, chance)
    lines = in_lines(wording.parts, is_turned, chance)
    style = habits.lettering(wording.script, is_handwritten, covers.fonts, chance)
    if len(lines[-1]) < 4 and chance.odds(0.3):
        style = replace(style, last_alignment=1)
    size = cap * (chance.scale(0.95, 1.4) if is_handwritten else chance.scale(0.85, 1.18))
    text = set_text(lines, style, size, chance)
    wear_ink(text, chance)
    down, across = text.cover.shape[::-1] if is_turned else text.cover.shape
    if is_turned:
        width = across + cap * (chance.uniform(-0.35, 1.2) if chance.odds(0.4) else chance.scale(1, 11))
    elif chance.odds(0.06):
        width = max(across * chance.uniform(0.6, 1), 2 * cap)
    else:
        width = across + cap * (
            chance.uniform(-0.4, 0.6) if chance.odds(habits.tightness) else chance.scale(0.5, 14)
        )
    spine = covers.any(height, max(int(width), 4), cap, chance)
    room = width - across
    x = width / 2 + (room * chance.triangular(-0.5, 0.5) if room > 0 or chance.odds(0.3) else -room / 2)
    y = height - max(cap * chance.gauss(habits.elevation, habits.scatter), down / 2 + chance.uniform(0, cap))
    degrees = chance.gauss(0, 0.8 if is_turned else 1.8)
    above, below = (cap * habits.margin * chance.uniform(0, 1.6) - 0.1 * cap for _ in range(2))
    spare = max(0, habits.stock * cap - down - above - below)
    above, below = (above + spare, below) if is_turned and habits.turn < 0 else (above, below + spare)
    top, bottom = y - down / 2 - above, y + down / 2 + below
    if has_paper:
        ink = add_paper(spine, (x - across / 2, top, x + across / 2, bottom), degrees, cap, habits, chance)
    else:
        top, bottom = y - down / 2, y + down / 2
        ink = clear_cloth(spine, top, bottom, cap, chance)
        text.cover *= np.clip(
            0.9 + 0.15 * chance.noise(text.cover.shape, cap * chance.scale(0.1, 1) + 1), 0.2, 1
        )
    if chance.odds(habits.ruled_share) and len(text.lines) > 1:
        add_rules(text, chance)
    turn = habits.turn * (1 if chance.odds(0.85) else -1) * is_turned
    spine.write(text, (x, y), degrees + turn, ink, Kind.LABEL)
    if chance.odds(habits.band_share):
        top = add_band(spine, top, cap, habits, covers, chance)
    if chance.odds(habits.sticker_share):
        add_sticker(spine, top, bottom, cap, covers, chance)
    wear(spine.grey[max(0, int(top - 2 * cap)) : max(1, int(bottom + 2 * cap))], cap, chance)
    if chance.odds(0.2):
        add_glare(spine, y - down / 2, y + down / 2, cap, chance)
    return Book(spine, wording)


def add_paper(
    spine: Surface, box: tuple[float, ...], degrees: float, cap: float, habits: Habits, chance: Chance
) -> float:
    """Sticks paper under a text that reaches from the box's left to its right. Gives the ink's grey."""
    left, top, right, bottom = box
    paper = habits.paper * (chance.uniform(0.93, 1.03) if chance.odds(0.8) else chance.uniform(0.6, 1))
    if chance.odds(habits.wrapped_share):
        left, right = -3 - cap, spine.grey.shape[1] + 3 + cap
    else:
        left, right = (
            left - cap * (chance.scale(0.1, 2.5) - 0.15),
            right + cap * (chance.scale(0.1, 3) - 0.15),
        )
    middle = ((left + right) / 2, (top + bottom) / 2)
    if chance.odds(0.15):  # a shadow, or a printed frame
        edge = max(2, cap * chance.scale(0.1, 0.6))
        frame = rectangle(right - left + edge, bottom - top + edge, 0, degrees)
        stick(spine, frame, chance.uniform(0.1, 0.7), *middle)
    sheet = rectangle(right - left, bottom - top, cap * chance.choice([0, 0.3, 0.7]), degrees)
    # Thin paper lets the cover show through.
    stick(spine, sheet * (chance.uniform(0.72, 0.97) if chance.odds(0.3) else 1), paper, *middle)
    return paper * (chance.uniform(0.02, 0.3) if chance.odds(0.78) else chance.uniform(0.3, 0.72))


def clear_cloth(spine: Surface, top: float, bottom: float, cap: float, chance: Chance) -> float:
    """Makes room for stamping or a pen, which may come close to a title. Gives the ink's grey."""
    first, last = max(0, int(top - cap * chance.scale(0.05, 8))), int(bottom + cap * chance.scale(0.05, 12))
    part = spine.grey[first : max(first + 1, last)]
    cloth = float(np.median(part[::2, ::2])) if part.size else 0.2
    part += (cloth + chance.noise(part.shape, chance.scale(1, 3)) * chance.scale(0.005, 0.04) - part) * 0.95
    spine.forget_under(first, last)
    return chance.uniform(cloth + 0.28, 1) if cloth < 0.58 else chance.uniform(0.02, cloth - 0.3)


def add_rules(text: Lettering, chance: Chance) -> None:
    """Between all the lines, or above the last."""
    pairs = list(zip(text.lines, text.lines[1:], strict=False))
    rule = np.full((int(text.cap / 12) + 1, text.cover.shape[1]), chance.uniform(0.4, 1), np.float32)
    for upper, lower in pairs if chance.odds(0.5) else pairs[-1:]:
        paint(text.cover, rule, 1, 0, (upper.top + text.cap + lower.top) / 2)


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
    if chance.odds(0.2):  # The sheen of a jacket.
        grey += np.exp(
            -(((flat - chance.uniform(-0.8, 0.8)) / chance.scale(0.1, 0.6)) ** 2)
        ) * chance.uniform(0, 0.2)
    lines = []
    for line in spine.lines:
        place = np.clip(line.points[:, 0] * 2 / width - 1, -1.1, 1.1)
        x = (np.sin(place * arc + facing) - low) / (high - low) * seen
        y = line.points[:, 1] - bow * (float(np.mean(place * place)) - 0.4)
        lines.append(replace(line, points=np.column_stack([x, y]).astype(np.float32)))
    return Surface(grey, lines)
