"""Light, lens, motion, sensor and the camera's processing."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from chance import Chance, Picture, blur

Pixels = NDArray[np.uint8]


@dataclass
class Conditions:
    """How badly photos are taken. Shares are of all photos, and lengths are in capitals' heights."""

    most_blur: float
    shaken_share: float
    longest_shake: float
    # Smeared on a walk, and then restored as src/imaging/deblur.rs does it.
    restored_share: float
    longest_restored: float
    most_noise: float
    least_jpeg_quality: int


# Many labels in poor photos cannot be read. They teach the networks when to doubt, and the fair ones how to read.
POOR = Conditions(0.12, 0.3, 0.8, 0.35, 1.3, 0.035, 30)
FAIR = Conditions(0.08, 0.15, 0.45, 0.24, 1.05, 0.018, 55)


def to_pixels(grey: Picture) -> Pixels:
    return np.asarray(cv2.convertScaleAbs(np.maximum(grey, 0), alpha=255), np.uint8)


def smear(length: float) -> Picture:
    """An even blur, so many pixels long."""
    reach = math.ceil(length / 2)
    taps = np.clip(length / 2 + 0.5 - np.abs(np.arange(-reach, reach + 1, dtype=np.float32)), 0, 1)
    return np.asarray(taps / taps.sum())


def wiener(length: float, damping: float) -> Picture:
    """The filter that undoes a smear, for pictures whose gradients are white noise."""
    reach = math.ceil(3 * length)
    places = np.arange(-reach, reach + 1)
    angles = (np.arange(256) + 0.5) * math.pi / 256
    kept = np.sinc(angles * length / (2 * math.pi))
    gains = kept / (kept**2 + damping * (2 - 2 * np.cos(angles)))
    taps = np.cos(places[:, None] * angles) @ gains * np.cos(places * math.pi / (2 * reach + 2))
    return np.asarray(taps / taps.sum(), np.float32)


def along(grey: Picture, taps: Picture, is_vertical: bool) -> Picture:
    one = np.ones(1, np.float32)
    return np.asarray(cv2.sepFilter2D(grey, -1, *((one, taps) if is_vertical else (taps, one))), np.float32)


def expose(scene: Pixels, cap: float, conditions: Conditions, chance: Chance) -> Picture:
    """`cap` is in pixels. The result is grey from 0 to 255."""
    grey = scene.astype(np.float32)
    light = np.exp(chance.arrays.standard_normal((3, 4), np.float32) * chance.uniform(0, 0.2))
    grey *= cv2.resize(light, grey.shape[::-1])
    if chance.odds(0.5):
        grey = blur(grey, max(0.3, cap * chance.scale(0.025, conditions.most_blur)))
    # Most cameras expose for the light parts, and deepen the dark ones.
    levels = np.sort(grey[::8, ::8], axis=None)
    black, white = float(levels[len(levels) // 50]), float(levels[-len(levels) // 30])
    black, white = black * chance.uniform(-0.3, 0.9), max(white, black + 60, 90)
    gain = chance.uniform(0.72, 1.12) if chance.odds(0.78) else chance.scale(0.3, 0.8)
    grey = np.clip((grey - black) * (gain / (white - black)) + 0.03 * gain, 1e-4, 1)
    motion, is_vertical, length = chance.random(), chance.odds(0.15), 0.0
    is_restored = motion < conditions.restored_share
    if motion < conditions.restored_share + conditions.shaken_share:
        length = cap * chance.uniform(
            0.15, conditions.longest_restored if is_restored else conditions.longest_shake
        )
        grey = along(grey, smear(length), is_vertical)
        grey = along(grey, smear(1 + min(length, 0.6 * cap) * chance.uniform(0, 0.3)), not is_vertical)
    grey = np.asarray(cv2.pow(grey, chance.scale(0.7, 1.5)), np.float32)
    grey += (
        chance.noise(grey.shape, chance.scale(1, 2))
        * chance.scale(0.002, conditions.most_noise)
        * min(gain, 1)
    )
    if chance.odds(0.3):
        grey += (grey - blur(grey, chance.uniform(0.8, 2))) * chance.uniform(0.3, 1.5)
    pixels = to_pixels(grey)
    if chance.odds(0.6):
        quality = chance.randint(conditions.least_jpeg_quality, 92)
        _, packed = cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, quality])
        pixels = np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE), np.uint8)
    grey = pixels.astype(np.float32)
    if is_restored and length > 2:
        taps = wiener(length * math.exp(chance.gauss(0, 0.06)), chance.scale(0.03, 0.14))
        grey = np.clip(along(grey, taps, is_vertical), 0, 255)
    return grey
