"""Seeded random choices, and the picture type that every part draws on."""

import math
import random

import cv2
import numpy as np
from numpy.typing import NDArray

# Grey from 0 to 1, or an ink's cover from 0 to 1.
Picture = NDArray[np.float32]


class Chance(random.Random):
    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.arrays = np.random.default_rng(seed)

    def odds(self, probability: float) -> bool:
        return self.random() < probability

    def scale(self, low: float, high: float) -> float:
        """Even on a logarithmic scale."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def roll(self, turn: int, rounds: int, rolls: int) -> int:
        """Which roll a round of training gets. New ones come at an even pace, for four fifths of the rounds."""
        newest, before = (min(int(it * rolls / (0.8 * rounds)), rolls - 1) for it in (turn, turn - 1))
        return newest if newest > before else self.randint(0, newest)

    def noise(self, shape: tuple[int, ...], grain: float, grain_across: float | None = None) -> Picture:
        """Noise of about unit strength, whose features are `grain` pixels high."""
        height, width = shape
        cells = (int(height / grain) + 2, int(width / (grain_across or grain)) + 2)
        coarse = self.arrays.standard_normal(cells, dtype=np.float32)
        return resize(coarse, width, height, cv2.INTER_CUBIC if grain > 3 else cv2.INTER_LINEAR)


def resize(picture: Picture, width: float, height: float, method: int = cv2.INTER_AREA) -> Picture:
    size = (max(1, round(width)), max(1, round(height)))
    return np.asarray(cv2.resize(picture, size, interpolation=method), dtype=np.float32)


def blur(picture: Picture, sigma: float) -> Picture:
    return np.asarray(cv2.GaussianBlur(picture, (0, 0), sigma), dtype=np.float32)


def paint(canvas: Picture, cover: Picture, grey: float, left: float = 0, top: float = 0) -> None:
    """Lays a colour on the canvas through a mask. The mask may reach past the canvas."""
    x, y = round(left), round(top)
    x0, y0 = max(x, 0), max(y, 0)
    x1, y1 = min(x + cover.shape[1], canvas.shape[1]), min(y + cover.shape[0], canvas.shape[0])
    if x1 > x0 and y1 > y0:
        part = canvas[y0:y1, x0:x1]
        part += (grey - part) * cover[y0 - y : y1 - y, x0 - x : x1 - x]
