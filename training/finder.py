"""The network that finds books, and what it learns from. src/spine/books/maps.rs reads its maps."""

import math
from collections.abc import Iterator

import numpy as np
from torch import Tensor

from bay import ON_LABEL, Bay, Placed
from camera import POOR, expose
from chance import Chance
from photos import BAY_ROLLS, BAY_SIZE, Photos
from unet import CELL, GAIN, Example, UNet, cell_centres

WIDTH, HEIGHT, BATCH = 224, 160, 8
# The maps. RIDGE: the cell is on the middle of a spine. LABEL: it is on a call number. Both are log-odds. OFFSET:
# from the cell to the spine's axis, in cells, to the right. THICKNESS: ln(the spine's width / 20 pixels). LEAN: how
# far the axis goes to the right for each pixel down. CAP: ln(the height of the labels' capitals / 3 pixels). FOOT:
# down to the spine's foot, in 32 pixels, up to FAR.
RIDGE, LABEL, OFFSET, THICKNESS, LEAN, CAP, FOOT = range(7)
MAPS, FAR = 7, 2.0


class Finder(UNet):
    ROUNDS = 250

    def __init__(self) -> None:
        super().__init__(LABEL + 1)

    def losses(self, photos: Photos, turn: int, rounds: int) -> Iterator[Tensor]:
        """One round: a crop from each scene of a roll."""
        chance = Chance(3_000_000 + turn)
        roll = photos.bays(chance.roll(turn, rounds, BAY_ROLLS))
        chance.shuffle(roll)
        for start in range(0, len(roll) - BATCH + 1, BATCH):
            yield self.loss([example(scene, chance) for scene in roll[start : start + BATCH]])


def measures(book: Placed) -> list[float]:
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = book.corners.tolist()
    foot_x, foot_y = (x2 + x3) / 2, (y2 + y3) / 2
    lean = (foot_x - (x0 + x1) / 2) / max(foot_y - (y0 + y1) / 2, 1)
    return [
        foot_x,
        foot_y,
        lean,
        max(math.hypot(x2 - x3, y2 - y3), 1),
        book.cap,
        0 if book.is_pamphlet else 1,
    ]


def example(scene: Bay, chance: Chance) -> Example:
    left, top = chance.randint(0, BAY_SIZE[0] - WIDTH), chance.randint(0, BAY_SIZE[1] - HEIGHT)
    # Labels are mostly low in the picture, and matter most.
    top = max(top, chance.randint(0, BAY_SIZE[1] - HEIGHT))
    x, y = cell_centres(left, top, WIDTH, HEIGHT)
    cells = scene.owners[top : top + HEIGHT, left : left + WIDTH]
    owners = cells[CELL // 2 :: CELL, CELL // 2 :: CELL] % ON_LABEL
    table = np.array([[0, 0, 0, 1, 1, 1]] + [measures(book) for book in scene.books], np.float32)
    foot_x, foot_y, lean, thickness, cap, counts = table[owners].transpose(2, 0, 1)
    offset = foot_x + lean * (y - foot_y) - x
    # Below 1 on the ridge, which always holds a cell.
    distance = np.where(owners > 0, np.abs(offset) / np.maximum(0.22 * thickness, 2.05), 9)
    wanted, weights = np.zeros((2, MAPS, *owners.shape), np.float32)
    wanted[RIDGE] = distance < 1
    wanted[LABEL] = (cells[1::CELL, 1::CELL] >= ON_LABEL) | (cells[3::CELL, 3::CELL] >= ON_LABEL)
    wanted[OFFSET], wanted[THICKNESS] = offset / CELL, GAIN * np.log(thickness / 20)
    wanted[LEAN], wanted[CAP] = GAIN * lean, GAIN * np.log(cap / 3)
    wanted[FOOT] = np.minimum((foot_y - y) / 32, FAR)
    # A thin book has few cells, and is as important as a thick one.
    weight = np.clip(np.sqrt(16 / thickness), 0.4, 1.3) * np.where(thickness < 3.5, 0.3, 1)
    weights[RIDGE] = counts * np.where(distance < 1, 0.7 * weight, np.where(distance < 1.3, 0.1, 0.5))
    weights[LABEL] = np.where(wanted[LABEL] > 0, 1.2, 0.7)
    weights[OFFSET:] = counts * weight * np.where(distance < 1, 0.3, np.where(distance < 1.6, 0.1, 0))
    weights[OFFSET] *= 2 * np.minimum(1, 20 / thickness)
    weights[CAP] = 0.3 * weights[CAP] + 0.5 * wanted[LABEL] * (owners > 0)
    grey = expose(scene.pixels[top : top + HEIGHT, left : left + WIDTH], scene.cap, POOR, chance)
    if chance.odds(0.5):
        wanted[[OFFSET, LEAN]] *= -1
        return grey[:, ::-1], wanted[:, :, ::-1], weights[:, :, ::-1]
    return grey, wanted, weights
