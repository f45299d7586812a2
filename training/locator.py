"""The network that finds lines of print, and what it learns from. src/text/locate/maps.rs reads its maps."""

import math
import re
from collections.abc import Iterator

import numpy as np
from torch import Tensor

import closeup
from camera import FAIR, POOR, expose
from chance import Chance, Picture
from closeup import Closeup
from photos import CLOSEUP_ROLLS, Photos
from surface import Kind, Line
from unet import CELL, GAIN, Example, UNet, cell_centres

WIDTH, HEIGHT, BATCH = 224, 160, 8
# The maps. LABEL: the cell is on a label's line. PRINT: it is on any line of a label or a page. DIGITS: there it is
# on a number. LINK: it is between two lines of one label. TURNED: the line runs up or down. These five are log-odds.
# OFFSET: from the cell to the line's axis, in cells, across and down. SIZE: ln(a capital's height / 12 pixels). LEAN:
# radians, clockwise. ENDS: capitals' heights to the left (or upper) end and to the other, up to FAR.
LABEL, PRINT, DIGITS, LINK, TURNED, OFFSET, SIZE, LEAN, ENDS = 0, 1, 2, 3, 4, slice(5, 7), 7, 8, slice(9, 11)
MAPS, FAR = 11, 2.0
NUMBER = re.compile(r"\d(?:[-. ]?\d){2,}(?:[- ]?X)?")


class Locator(UNet):
    ROUNDS = 520

    def __init__(self) -> None:
        super().__init__(TURNED + 1)

    def losses(self, photos: Photos, turn: int, rounds: int) -> Iterator[Tensor]:
        """One round: a crop from each scene of a roll."""
        chance = Chance(1_000_000 + turn)
        roll = photos.closeups(chance.roll(turn, rounds, CLOSEUP_ROLLS))
        chance.shuffle(roll)
        for start in range(0, len(roll) - BATCH + 1, BATCH):
            yield self.loss([example(scene, chance) for scene in roll[start : start + BATCH]])


def example(scene: Closeup, chance: Chance) -> Example:
    lines = [line for line in scene.lines if line.kind is not Kind.OTHER]
    left, top = chance.randint(0, closeup.WIDTH - WIDTH), chance.randint(0, closeup.HEIGHT - HEIGHT)
    crop = scene.pixels[top : top + HEIGHT, left : left + WIDTH]
    return (expose(crop, scene.cap, POOR if chance.odds(0.2) else FAIR, chance), *targets(lines, left, top))


def targets(lines: list[Line], left: int, top: int) -> tuple[Picture, Picture]:
    x, y = cell_centres(left, top, WIDTH, HEIGHT)
    wanted = np.zeros((MAPS, HEIGHT // CELL, WIDTH // CELL), np.float32)
    weights = np.zeros_like(wanted)
    # Most titles on spines have no lines noted, so there a cell that seems to be print is hardly at fault.
    is_page = any(line.kind is Kind.PAGE for line in lines)
    weights[LABEL], weights[PRINT], weights[LINK] = 1, 0.3 if is_page else 0.03, 0.5
    nearest = np.full(wanted.shape[1:], np.inf, np.float32)
    low, high = np.array([left, top]), np.array([left + WIDTH, top + HEIGHT])
    for index, line in enumerate(lines):
        reach, ends = 3 * line.cap, line.points[[0, -3]]
        if (ends.max(axis=0) + reach < low).any() or (ends.min(axis=0) - reach > high).any():
            continue
        cap, centre, run = line.cap, (line.start + line.end) / 2, line.end - line.start
        is_turned, half = bool(abs(run[1]) > abs(run[0])), math.hypot(*run) / 2
        axis = run / (2 * half + 1e-6) * np.sign(run[int(is_turned)])
        normal = np.array([-axis[1], axis[0]])
        along = (x - centre[0]) * axis[0] + (y - centre[1]) * axis[1]
        across = (x - centre[0]) * normal[0] + (y - centre[1]) * normal[1]
        if line.kind is Kind.PAGE:  # Near the binding it bends.
            marks = line.points[:-2][:: 1 if run @ axis > 0 else -1] - centre
            across -= np.interp(along, marks @ axis, marks @ normal)
        # Below 1 in the line's core, which always holds a cell.
        distance = np.maximum(np.abs(across) / max(0.3 * cap, 2.1), (np.abs(along) - max(half - 2, 0)) / 2.1)
        near = (distance < 1.5) & (distance < nearest)
        nearest[near] = distance[near]
        # A short line has few cells, and is as important as a long one.
        weight = min(max((250 / (cap * (2 * half + 4))) ** 0.5, 0.5), 2.0) * (1 if 5.5 < cap < 24 else 0.3)
        # A page has many more lines than a shelf.
        weight *= 0.4 if is_page else 1
        core = distance[near] < 1
        wanted[PRINT, near], weights[PRINT, near] = core, core * weight * (2 if is_page else 0.2)
        if not is_page:
            wanted[LABEL, near], weights[LABEL, near] = core, core * 1.5 * weight
        is_number = np.zeros_like(core)
        for number in NUMBER.finditer(line.classes):
            first, last = sorted((line.points[[2 * number.start(), 2 * number.end() - 1]] - centre) @ axis)
            is_number |= (first < along[near]) & (along[near] < last)
        wanted[DIGITS, near], weights[DIGITS, near] = is_number, core * (0.5 if is_page else 0.15)
        values = np.empty((MAPS - TURNED, len(core)), np.float32)
        values[0], values[1:3] = is_turned, -normal[:, None] * across[near] / CELL
        values[3], values[4] = GAIN * math.log(cap / 12), GAIN * np.arcsin(-axis[0] if is_turned else axis[1])
        values[5:] = np.minimum(np.stack([half + along[near], half - along[near]]) / cap, FAR)
        wanted[TURNED:, near], weights[TURNED:, near] = values, weight * np.where(core, 1, 0.4)
        if line.continues:
            # The link is as wide as both lines together, so that it reaches one that is set to the right.
            other = np.array([lines[index - 1].start, lines[index - 1].end]) - centre
            gap, span = float((other @ normal).mean()), other @ axis
            start, end = min(-half, float(span.min())), max(half, float(span.max()))
            aside = np.abs(along - (start + end) / 2) - max((end - start) / 2, 0.3 * cap, 2.1)
            between = np.abs(across - gap / 2) - abs(gap) / 2
            linked = (aside < 0) & (between < 0)
            weights[LINK, (aside < 0.5 * cap) & (between < 0.2 * cap) & (wanted[LINK] == 0)] = 0.1
            wanted[LINK, linked], weights[LINK, linked] = 1, 0.5 * weight
    return wanted, weights
