"""The network that reads one straightened line, and what it learns from. src/text/read.rs runs it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from camera import FAIR, POOR, expose
from chance import Chance, Picture
from closeup import Closeup
from layers import Convolution
from photos import CLOSEUP_ROLLS, Photos
from scripts import ALPHABET, HIDDEN
from surface import Kind, Line

# A strip's rows, the rows to a capital's height, and the row of the line's axis.
HEIGHT, CAP, AXIS = 24, 12, 11
# Columns to a capital's height: stretched, so that narrow letters get a step of their own. And columns to a step.
COLUMNS, STEP = 16, 4
# In capitals' heights, at each end.
MARGIN = 0.8
# After the blank and the alphabet come two log-odds, which count by their mean over the line.
CLASSES = len(ALPHABET) + 1
UPSIDE_DOWN, IS_LABEL = CLASSES, CLASSES + 1
BATCH_COLUMNS = 7200
# Of strips. Each new shape of batch costs PyTorch a long set-up, so there are few.
WIDTHS = [24, 32, 40, 48, 56, 64, 72, 80, 96, 112, 128, 144, 168, 192, 224, 256, 296, 344, 400]
# In nats for each step. A line counts half when the network is this unsure of it.
HOPELESS = 0.25
# In characters. Longer lines of a page are learnt in parts.
LONGEST = 28


class Reader(nn.Module):
    """Convolutions down to one row, residual ones along it, and CTC."""

    ROUNDS = 620

    def __init__(self) -> None:
        super().__init__()
        self.strokes = nn.Sequential(
            Convolution(1, 32, (4, 4), (2, 2)),
            Convolution(32, 48, stride=(2, 1)),
            Convolution(48, 64, stride=(1, 2)),
        )
        self.shapes = Convolution(64, 64)
        self.characters = nn.Sequential(
            Convolution(64, 128, stride=(2, 1)), Convolution(128, 192, (3, 1), (3, 1))
        )
        self.context = nn.ModuleList(Convolution(192, 192, (1, 3), dilation=(1, d)) for d in (1, 2, 4, 1))
        self.head = Convolution(192, 96, (1, 1), is_last=True)

    def forward(self, strips: Tensor) -> Tensor:
        maps = self.strokes(strips)
        row = self.characters(maps + self.shapes(maps))
        for layer in self.context:
            row = row + layer(row)
        steps: Tensor = self.head(row)[:, :, 0]
        return steps

    def losses(self, photos: Photos, turn: int, rounds: int) -> Iterator[Tensor]:
        """One round: the lines of a roll, in batches of about equal length."""
        chance, cuts = Chance(2_000_000 + turn), []
        for scene in photos.closeups(chance.roll(turn, rounds, CLOSEUP_ROLLS)):
            if lines := lessons(scene, chance):
                # The first rounds have fair photos only.
                conditions = POOR if turn > 8 and chance.odds(0.12) else FAIR
                photo = expose(scene.pixels, scene.cap, conditions, chance)
                cuts += [Cut.of(photo, line, chance) for line in lines]
        cuts.sort(key=lambda cut: -cut.columns)
        batches = []
        while cuts:
            usual = cuts[:10][-1].columns
            columns = min(WIDTHS, key=lambda width: abs(width - 0.97 * usual))
            count = BATCH_COLUMNS // columns
            batches += [(cuts[:count], columns)] * (len(cuts) >= count)
            del cuts[:count]
        chance.shuffle(batches)
        return (self.loss(batch, columns) for batch, columns in batches)

    def loss(self, batch: list["Cut"], columns: int) -> Tensor:
        strips = torch.from_numpy(np.stack([cut.strip(columns) for cut in batch]))
        strips = strips.to(self.head.convolution.weight.device)
        steps = self(strips[:, None].contiguous(memory_format=torch.channels_last)).cpu()
        likelihoods = steps[:, :CLASSES].permute(2, 0, 1).log_softmax(2)
        errors = functional.ctc_loss(
            likelihoods,
            torch.tensor([ALPHABET.index(character) + 1 for cut in batch for character in cut.text]).long(),
            [steps.shape[2]] * len(batch),
            [len(cut.text) for cut in batch],
            reduction="none",
            zero_infinity=True,
        )
        kinds = torch.tensor(
            [[float(cut.is_upside_down), float(cut.line.kind is Kind.LABEL)] for cut in batch]
        )
        odds = steps[:, UPSIDE_DOWN : IS_LABEL + 1].mean(2)
        kind_errors = functional.binary_cross_entropy_with_logits(odds, kinds, reduction="sum")
        is_legible = torch.tensor([bool(cut.text) and not cut.is_upside_down for cut in batch])
        # Lines that nobody could read have the largest errors, and teach the least. These weights depend on the
        # picture alone, and not on the truth, so the probabilities stay honest.
        entropy = -(likelihoods.exp() * likelihoods).detach().sum(2).mean(0)
        weights = 1 / (HOPELESS + entropy)
        return ((errors * is_legible * weights / weights.mean()).sum() + kind_errors) / (BATCH_COLUMNS / 100)


def lessons(scene: Closeup, chance: Chance) -> list[Line]:
    """A scene of small labels holds more of them, so those are thinned out. Labels matter most, and then numbers."""
    lines = []
    for line in scene.lines:
        share = (
            1 if line.kind is Kind.LABEL or "-" in line.classes else 0.2 if line.kind is Kind.PAGE else 0.35
        )
        share *= 0.4 if HIDDEN in line.before + line.after else 1
        if 5.5 < line.cap < 30 and chance.odds(share * min(1, (line.cap - 5.5) / 3.5)):
            lines.append(shortened(line, chance))
    if scene.lines and chance.odds(0.6) and (no_text := clutter(scene, chance)):
        lines.append(no_text)
    return [line for line in lines if line.classes == "" or line.classes.strip(" " + HIDDEN)]


def shortened(line: Line, chance: Chance) -> Line:
    """The locator may lose a character at one end. The reader then says that the line goes on."""
    count = len(line.classes)
    if count > LONGEST:
        first = chance.choice([0, count - LONGEST, chance.randint(0, count - LONGEST)])
        end = first + LONGEST
    elif count > 2 and chance.odds(0.02):
        first, end = chance.choice([(1, count), (0, count - 1)])
    else:
        return line
    kept = line.classes[first:end]
    return line.part(end - len(kept.lstrip()), first + len(kept.rstrip())) if kept.strip() else line


def clutter(scene: Closeup, chance: Chance) -> Line | None:
    """A place with no label's line: anywhere, or next to a label, where a lost line would be looked for."""
    labels = [line for line in scene.lines if line.kind is Kind.LABEL]
    cap = scene.cap * chance.scale(0.8, 1.4)
    if labels and chance.odds(0.6):
        points = chance.choice(labels).points[[0, -3, -2, -1]]
        points += (points[3] - points[2]) * chance.uniform(1.25, 2.2) * chance.choice([-1, 1])
    else:
        half = cap * chance.scale(0.7, 6) / 2
        points = np.array([[-half, 0], [half, 0], [0, -cap / 2], [0, cap / 2]], np.float32)
        points = points[:, ::-1] * (-1, 1) if chance.odds(0.5) else points
        points = (points + chance.arrays.random(2) * scene.pixels.shape[::-1]).astype(np.float32)
    place = Line("", points, Kind.OTHER)
    low, high = place.corners.min(axis=0), place.corners.max(axis=0)
    is_on = (((it.corners.max(axis=0) > low) & (it.corners.min(axis=0) < high)).all() for it in labels)
    return None if any(is_on) else place


@dataclass
class Cut:
    """A line as the locator may find it: a little off in every way."""

    photo: Picture
    line: Line
    text: str
    start: Picture
    run: Picture
    cap: float
    columns: float
    is_upside_down: bool

    @staticmethod
    def of(photo: Picture, line: Line, chance: Chance) -> "Cut":
        slack = 1 if chance.odds(0.85) else 2
        cap = line.cap * math.exp(chance.gauss(0, 0.07 * slack))
        start, end = line.start, line.end
        length = float(np.linalg.norm(end - start))
        angle = math.atan2(*(end - start)[::-1]) + chance.gauss(
            0, slack * min(0.045, 0.14 * cap / (length + 1))
        )
        axis = np.array([math.cos(angle), math.sin(angle)], np.float32)
        centre = (start + end) / 2 + axis[::-1] * np.array([-1, 1]) * cap * chance.gauss(0, 0.06 * slack)
        before, after = (
            length / 2 + cap * (MARGIN + max(-0.6, chance.gauss(0, 0.16 * slack))) for _ in range(2)
        )
        is_upside_down = chance.odds(0.04)
        axis = -axis if is_upside_down else axis
        columns = (before + after) / cap * COLUMNS * chance.scale(0.9, 1.1)
        return Cut(
            photo,
            line,
            line.text,
            centre - axis * before,
            axis * (before + after),
            cap,
            max(columns, 24),
            is_upside_down,
        )

    def strip(self, columns: int) -> Picture:
        right = self.run / columns
        down = np.array([-self.run[1], self.run[0]]) / np.linalg.norm(self.run) * self.cap / CAP
        matrix = np.column_stack([right, down, self.start + right / 2 + down * (0.5 - AXIS) - 0.5])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        grey = cv2.warpAffine(self.photo, matrix, (columns, HEIGHT), None, flags, cv2.BORDER_REPLICATE)
        return normalised(np.asarray(grey))


def normalised(grey: Picture) -> Picture:
    """By the mean and the spread of the text itself, without its margins."""
    text = grey[AXIS - CAP // 2 : AXIS + CAP // 2, 8:-8]
    mean, spread = cv2.meanStdDev(text)
    return np.clip((grey - float(mean[0, 0])) / (float(spread[0, 0]) + 3), -3, 3)
