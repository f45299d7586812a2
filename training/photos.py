"""The training set: generated photos of shelves, kept on disk in rolls."""

import fcntl
import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from chance import Chance
from cover import Covers
from fonts import Fonts
from shelf import FAIR, POOR, SIDE, draw_photo
from surface import Line
from texts import Texts

ROLLS, PHOTOS_PER_ROLL = 50, 500
# The first rolls are taken in poor conditions.
POOR_ROLLS = 10


@dataclass
class Photo:
    pixels: NDArray[np.uint8]
    lines: list[Line]


def is_within(line: Line) -> bool:
    return bool(line.corners.min() > 0 and line.corners.max() < SIDE)


class Photos:
    def __init__(self, folder: Path, packages: Path) -> None:
        """`packages` holds Debian's fonts and word list, unpacked."""
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.packages, self.fonts = folder, packages, Fonts(packages)

    def roll(self, number: int) -> list[Photo]:
        """The number is the seed. Whichever training asks first draws the roll, and the other waits."""
        path = self.folder / f"{number}.pickle"
        with path.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not path.exists():
                path.with_suffix(".part").write_bytes(pickle.dumps(self.draw(number)))
                path.with_suffix(".part").rename(path)
        photos: list[Photo] = pickle.loads(path.read_bytes())
        return photos

    def draw(self, number: int) -> list[Photo]:
        chance = Chance(number)
        covers = Covers(Texts(self.packages / "usr/share/dict/american-english", chance), self.fonts)
        drawn = (
            draw_photo(covers, POOR if number < POOR_ROLLS else FAIR, chance) for _ in range(PHOTOS_PER_ROLL)
        )
        return [
            Photo(pixels, [it for it in lines if it.is_label or is_within(it)]) for pixels, lines in drawn
        ]
