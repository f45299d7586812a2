"""The network that finds label lines, and what it learns from. src/spine/locate/maps.rs runs it."""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from chance import Chance, Picture
from layers import Convolution
from photos import ROLLS, Photo, Photos
from shelf import SIDE
from surface import Line

# Pixels to a cell of the maps.
CELL = 4
WIDTH, HEIGHT, BATCH = 208, 160, 8
# The maps. LINE: the cell is on a label's line. LINK: it is between two lines of one label. TURNED: the line runs
# up or down. These three are log-odds. OFFSET: from the cell to the line's axis, in cells, across and down.
# SIZE: ln(a capital's height / 12 pixels). LEAN: radians, clockwise. ENDS: capitals' heights to the left (or upper)
# end and to the other, up to FAR.
LINE, LINK, TURNED, OFFSET, SIZE, LEAN, ENDS = 0, 1, 2, slice(3, 5), 5, 6, slice(7, 9)
MAPS, FAR = 9, 2.0
# SIZE and LEAN are small numbers, so the maps hold them times this.
GAIN = 4


class Locator(nn.Module):
    """A U-Net with features at a quarter, an eighth and a sixteenth of the picture's size."""

    ROUNDS = 3 * ROLLS

    def __init__(self) -> None:
        super().__init__()
        halve = (2, 2)
        self.quarter = nn.Sequential(Convolution(1, 16, (4, 4), halve), Convolution(16, 32, stride=halve))
        self.eighth = nn.Sequential(Convolution(32, 48, stride=halve), Convolution(48, 48))
        self.sixteenth = nn.Sequential(Convolution(48, 64, stride=halve), Convolution(64, 64))
        self.context = Convolution(64, 64, dilation=(2, 2))
        self.to_eighth = Convolution(64, 48, (1, 1))
        self.to_quarter = nn.Sequential(Convolution(48, 48), Convolution(48, 4 * 32, (1, 1)))
        self.head = nn.Sequential(Convolution(32, 32, (1, 1)), Convolution(32, 16, (1, 1), is_last=True))
        # Most cells hold no label.
        nn.init.constant_(list(self.head.parameters())[-1][:TURNED], -3)

    def forward(self, pictures: Tensor) -> Tensor:
        quarter = self.quarter(pictures)
        eighth = self.eighth(quarter)
        sixteenth = self.sixteenth(eighth)
        context = self.to_eighth(sixteenth + self.context(sixteenth))
        mixed = self.to_quarter(eighth + functional.interpolate(context, scale_factor=2))
        maps: Tensor = self.head(quarter + functional.pixel_shuffle(mixed, 2))
        return maps[:, :MAPS]

    def losses(self, photos: Photos, turn: int) -> Iterator[Tensor]:
        """One round: a crop from each photo of a roll. Every third round brings a new roll."""
        chance = Chance(1_000_000 + turn)
        newest = min(turn // 3, ROLLS - 1)
        is_new = turn % 3 == 0 and turn // 3 < ROLLS
        roll = photos.roll(newest if is_new else chance.randint(newest // 3, newest))
        chance.shuffle(roll)
        for start in range(0, len(roll) - BATCH + 1, BATCH):
            crops = zip(*(crop(photo, chance) for photo in roll[start : start + BATCH]), strict=True)
            pictures, wanted, weights = (torch.from_numpy(np.stack(part)) for part in crops)
            yield loss(self(pictures[:, None].contiguous(memory_format=torch.channels_last)), wanted, weights)


def loss(maps: Tensor, wanted: Tensor, weights: Tensor) -> Tensor:
    maps = maps.contiguous()
    odds = maps[:, : TURNED + 1]
    errors = functional.binary_cross_entropy_with_logits(odds, wanted[:, : TURNED + 1], reduction="none")
    distances = functional.smooth_l1_loss(
        maps[:, TURNED + 1 :], wanted[:, TURNED + 1 :], reduction="none", beta=0.1
    )
    return (torch.cat([errors, 0.5 * distances], 1) * weights).sum() / (100 * len(maps))


def crop(photo: Photo, chance: Chance) -> tuple[Picture, Picture, Picture]:
    labels = [line for line in photo.lines if line.is_label]
    left, top = chance.randint(0, SIDE - WIDTH), chance.randint(0, SIDE - HEIGHT)
    if labels and chance.odds(0.7):
        middle = float(chance.choice(labels).corners[:, 1].mean()) + chance.uniform(-40, 40)
        top = int(min(max(middle - HEIGHT / 2, 0), SIDE - HEIGHT))
    grey = photo.pixels[top : top + HEIGHT, left : left + WIDTH].astype(np.float32) / 255
    grey = np.minimum(grey ** chance.scale(0.75, 1.33) * chance.scale(0.75, 1.25), 1)
    return (np.asarray(grey * 2 - 1, np.float32), *targets(labels, left, top))


def targets(lines: list[Line], left: int, top: int) -> tuple[Picture, Picture]:
    """The right maps, and how much each of their values counts."""
    x = left + (np.arange(WIDTH // CELL, dtype=np.float32)[None, :] + 0.5) * CELL
    y = top + (np.arange(HEIGHT // CELL, dtype=np.float32)[:, None] + 0.5) * CELL
    wanted = np.zeros((MAPS, HEIGHT // CELL, WIDTH // CELL), np.float32)
    weights = np.zeros_like(wanted)
    weights[LINE], weights[LINK] = 1, 0.7
    nearest = np.full(wanted.shape[1:], np.inf, np.float32)
    for index, line in enumerate(lines):
        cap, centre = line.cap, line.corners.mean(axis=0)
        if not 3.5 < cap < 34:
            continue
        run = (line.corners[1] + line.corners[2] - line.corners[0] - line.corners[3]) / 2
        is_turned = bool(abs(run[1]) > abs(run[0]))
        half = float(np.linalg.norm(run)) / 2
        axis = run / (2 * half + 1e-6) * np.sign(run[int(is_turned)])
        normal = np.array([-axis[1], axis[0]])
        along = (x - centre[0]) * axis[0] + (y - centre[1]) * axis[1]
        across = (x - centre[0]) * normal[0] + (y - centre[1]) * normal[1]
        # Below 1 in the line's core, which always holds a cell.
        distance = np.maximum(np.abs(across) / max(0.3 * cap, 2.1), (np.abs(along) - max(half - 2, 0)) / 2.1)
        near = (distance < 1.5) & (distance < nearest)
        nearest[near] = distance[near]
        is_in_range = 4.5 < cap < 27
        # A short line has few cells, and is as important as a long one.
        weight = min(max((250 / (cap * (2 * half + 4))) ** 0.5, 0.5), 2.0) * is_in_range
        core = distance[near] < 1
        wanted[LINE, near], weights[LINE, near] = core, core * 1.5 * weight
        wanted[TURNED, near], wanted[SIZE, near] = is_turned, GAIN * np.log(cap / 12)
        wanted[LEAN, near] = GAIN * np.arcsin(-axis[0] if is_turned else axis[1])
        wanted[OFFSET, near] = -normal[:, None] * across[near] / CELL
        ends = np.stack([half + along[near], half - along[near]]) / cap
        wanted[ENDS, near] = np.minimum(ends, FAR)
        weights[TURNED:, near] = weight * np.where(core, 1, 0.4)
        if line.continues:
            other = lines[index - 1].corners - centre
            gap, span = float((other @ normal).mean()), other @ axis
            start, end = max(-half, float(span.min())), min(half, float(span.max()))
            aside = np.abs(along - (start + end) / 2) - max((end - start) / 2, 0.3 * cap, 2.1)
            between = np.abs(across - gap / 2) - abs(gap) / 2
            linked = (aside < 0) & (between < 0)
            weights[LINK, (aside < 0.5 * cap) & (between < 0.2 * cap) & (wanted[LINK] == 0)] = 0.1
            wanted[LINK, linked], weights[LINK, linked] = 1, 0.7 * weight
    return wanted, weights
