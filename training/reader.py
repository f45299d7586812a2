"""The network that reads one straightened line, and what it learns from. src/spine/read.rs runs it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from chance import Chance, Picture, blur
from layers import Convolution
from photos import POOR_ROLLS, ROLLS, Photo, Photos, is_within
from shelf import SIDE
from surface import Line
from texts import ALPHABET

# A strip's rows, the rows to a capital's height, and the row of the line's axis.
HEIGHT, CAP, AXIS = 24, 12, 11
# Columns to a capital's height: stretched, so that narrow letters get a step of their own. And columns to a step.
COLUMNS, STEP = 16, 4
# In capitals' heights, at each end.
MARGIN = 0.8
# After the blank and the alphabet come two log-odds, which count by their mean over the line.
CLASSES = len(ALPHABET) + 1
UPSIDE_DOWN, IS_LABEL = CLASSES, CLASSES + 1
BATCH_COLUMNS = 5200


class Reader(nn.Module):
    """Convolutions down to one row, residual ones along it, and CTC."""

    ROUNDS = 105

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            Convolution(1, 32, (4, 4), (2, 2)),
            Convolution(32, 48, stride=(2, 1)),
            Convolution(48, 64, stride=(1, 2)),
            Convolution(64, 96, stride=(2, 1)),
            Convolution(96, 160, (3, 1), (3, 1)),
        )
        self.context = nn.ModuleList(Convolution(160, 160, (1, 3), dilation=(1, d)) for d in (1, 2, 4))
        self.head = Convolution(160, 80, (1, 1), is_last=True)

    def forward(self, strips: Tensor) -> Tensor:
        row = self.shapes(strips)
        for layer in self.context:
            row = row + layer(row)
        steps: Tensor = self.head(row)[:, :, 0]
        return steps

    def losses(self, photos: Photos, turn: int) -> Iterator[Tensor]:
        """One round: the lines of a roll, in batches of about equal length."""
        chance = Chance(2_000_000 + turn)
        # After a start on fair photos, every fifth round has poor ones.
        is_poor = turn % 5 == 2 and turn > 5
        roll = photos.roll(
            turn // 5 % POOR_ROLLS if is_poor else POOR_ROLLS + fair_before(turn) % (ROLLS - POOR_ROLLS)
        )
        lines = [(photo, line) for photo in roll for line in photo.lines if is_wanted(line, chance)]
        lines += [(photo, line) for photo in roll if chance.odds(0.3) and (line := clutter(photo, chance))]
        cuts = [Cut.of(photo, line, chance) for photo, line in lines]
        batches: list[list[Cut]] = [[]]
        for cut in sorted(cuts, key=lambda cut: -cut.columns):
            if sum(other.columns for other in batches[-1]) > BATCH_COLUMNS:
                batches.append([])
            batches[-1].append(cut)
        chance.shuffle(batches)
        return (self.loss(batch, chance) for batch in batches if len(batch) > 8)

    def loss(self, batch: list["Cut"], chance: Chance) -> Tensor:
        columns = 2 * STEP * round(sum(cut.columns for cut in batch) / len(batch) / (2 * STEP))
        strips = torch.from_numpy(np.stack([cut.strip(columns, chance) for cut in batch]))
        steps = self(strips[:, None].contiguous(memory_format=torch.channels_last))
        errors = functional.ctc_loss(
            steps[:, :CLASSES].permute(2, 0, 1).log_softmax(2),
            torch.tensor(
                [ALPHABET.index(character) + 1 for cut in batch for character in cut.line.text]
            ).long(),
            [steps.shape[2]] * len(batch),
            [len(cut.line.text) for cut in batch],
            reduction="none",
            zero_infinity=True,
        )
        kinds = torch.tensor([[float(cut.is_upside_down), float(cut.line.is_label)] for cut in batch])
        odds = steps[:, UPSIDE_DOWN : IS_LABEL + 1].mean(2)
        kind_errors = functional.binary_cross_entropy_with_logits(odds, kinds, reduction="sum")
        is_legible = torch.tensor([bool(cut.line.text) and not cut.is_upside_down for cut in batch])
        return ((errors * is_legible).sum() + kind_errors) / (BATCH_COLUMNS / 100)


def fair_before(turn: int) -> int:
    return turn - max(0, (turn - 3) // 5)


def is_wanted(line: Line, chance: Chance) -> bool:
    """A photo of small labels holds more of them, so those are thinned out."""
    return is_within(line) and 6 < line.cap < 30 and len(line.text) < 22 and chance.odds((line.cap - 4.5) / 5)


def clutter(photo: Photo, chance: Chance) -> Line | None:
    """A random place that is no label, as the locator may mistake for one."""
    cap = chance.scale(8, 20)
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * (cap * chance.scale(0.7, 6) / 2, cap / 2)
    corners = corners[:, ::-1] * (-1, 1) if chance.odds(0.5) else corners
    corners = corners + (chance.uniform(0, SIDE), chance.uniform(0, SIDE))
    low, high = corners.min(axis=0), corners.max(axis=0)
    for line in photo.lines:
        if (
            line.is_label
            and (line.corners.max(axis=0) > low).all()
            and (line.corners.min(axis=0) < high).all()
        ):
            return None
    return Line("", corners.astype(np.float32), is_label=False, continues=False)


@dataclass
class Cut:
    """A line as the locator may find it: a little off in every way."""

    photo: Photo
    line: Line
    start: Picture
    run: Picture
    cap: float
    columns: float
    is_upside_down: bool

    @staticmethod
    def of(photo: Photo, line: Line, chance: Chance) -> "Cut":
        slack = 1 if chance.odds(0.85) else 2
        cap = line.cap * math.exp(chance.gauss(0, 0.07 * slack))
        start, end = (line.corners[0] + line.corners[3]) / 2, (line.corners[1] + line.corners[2]) / 2
        length = float(np.linalg.norm(end - start))
        angle = math.atan2(*(end - start)[::-1]) + chance.gauss(
            0, slack * min(0.035, 0.12 * cap / (length + 1))
        )
        axis = np.array([math.cos(angle), math.sin(angle)], np.float32)
        centre = (start + end) / 2 + axis[::-1] * np.array([-1, 1]) * cap * chance.gauss(0, 0.06 * slack)
        before, after = (
            length / 2 + cap * (MARGIN + max(-0.6, chance.gauss(0, 0.16 * slack))) for _ in range(2)
        )
        is_upside_down = chance.odds(0.05)
        axis = -axis if is_upside_down else axis
        columns = (before + after) / cap * COLUMNS * chance.scale(0.9, 1.1)
        return Cut(
            photo,
            line,
            centre - axis * before,
            axis * (before + after),
            cap,
            max(columns, 24),
            is_upside_down,
        )

    def strip(self, columns: int, chance: Chance) -> Picture:
        right = self.run / columns
        down = np.array([-self.run[1], self.run[0]]) / np.linalg.norm(self.run) * self.cap / CAP
        matrix = np.column_stack([right, down, self.start + right / 2 + down * (0.5 - AXIS) - 0.5])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        pixels = cv2.warpAffine(
            self.photo.pixels, matrix, (columns, HEIGHT), None, flags, cv2.BORDER_REPLICATE
        )
        grey = pixels.astype(np.float32)
        if chance.odds(0.1):
            grey = blur(grey, chance.uniform(0.4, 0.9))
        return normalised(grey)


def normalised(grey: Picture) -> Picture:
    """By the mean and the spread of the text itself, without its margins."""
    text = grey[AXIS - CAP // 2 : AXIS + CAP // 2, 8:-8]
    mean, spread = cv2.meanStdDev(text)
    return np.clip((grey - float(mean[0, 0])) / (float(spread[0, 0]) + 3), -3, 3)
