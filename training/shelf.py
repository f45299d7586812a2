"""Shelves of books, seen through a camera."""

import math
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from book import Habits, bend, draw_book
from chance import Chance, Picture, blur
from cover import Covers, artwork, contrasting
from fonts import Fonts
from lettering import Style, set_text
from surface import Line, Surface
from texts import Texts

# A photo's side, in pixels.
SIDE = 288
# The shelf is drawn this much finer than the photo.
OVERSAMPLING = 1.3


@dataclass
class Conditions:
    """How badly photos are taken. Shares are of all photos, and blur is in capitals' heights."""

    smallest_cap: float
    blurred_share: float
    most_blur: float
    shaken_share: float
    most_noise: float
    least_jpeg_quality: int


# Many labels in poor photos cannot be read. They teach the networks when to doubt, and the fair ones how to read.
POOR = Conditions(6.5, 0.65, 0.11, 0.18, 0.04, 30)
FAIR = Conditions(8, 0.5, 0.085, 0.08, 0.025, 50)


def draw_photo(
    covers: Covers, conditions: Conditions, chance: Chance
) -> tuple[NDArray[np.uint8], list[Line]]:
    """Most labels have the sizes that the locator answers for. It must also learn to leave the others."""
    kind = chance.random()
    small = conditions.smallest_cap
    cap = chance.scale(*((small, 21) if kind < 0.92 else (3, small) if kind < 0.96 else (21, 55)))
    view = viewpoint(chance)
    frame = np.array([[0, 0], [SIDE, 0], [SIDE, SIDE], [0, SIDE]], np.float32)
    shelf = draw_shelves(np.ceil(view.max(axis=0)).astype(int).tolist(), cap * OVERSAMPLING, covers, chance)
    matrix = cv2.getPerspectiveTransform(view, frame)
    between_centres = cv2.getPerspectiveTransform(view - 0.5, frame - 0.5)
    grey = cv2.warpPerspective(
        blur(shelf.grey, 0.5), between_centres, (SIDE, SIDE), borderMode=cv2.BORDER_REPLICATE
    )
    for line in shelf.lines:
        line.corners = np.asarray(cv2.perspectiveTransform(line.corners[None], matrix))[0]
    return expose(np.asarray(grey), cap, conditions, chance), shelf.lines


def viewpoint(chance: Chance) -> Picture:
    """The photo's corners on the shelf."""
    roll = chance.gauss(0, 3) if chance.odds(0.7) else chance.uniform(-24, 24)
    roll = math.radians(roll + chance.choice([90, -90]) * chance.odds(0.04))
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) + chance.arrays.normal(
        0, chance.scale(0.02, 0.12), (4, 2)
    )
    corners = corners @ np.array([[math.cos(roll), math.sin(roll)], [-math.sin(roll), math.cos(roll)]])
    corners *= (SIDE * OVERSAMPLING / 2 * chance.scale(0.95, 1.2), SIDE * OVERSAMPLING / 2)
    return np.asarray(corners - corners.min(axis=0), dtype=np.float32)


def draw_shelves(size: list[int], cap: float, covers: Covers, chance: Chance) -> Surface:
    texts, fonts = covers.texts, covers.fonts
    width, height = size
    habits = Habits.any(fonts, chance)
    # The board's top edge. Mostly the labels are in view.
    board = height * chance.uniform(0.35, 0.65) + habits.elevation * cap
    board = int(board if chance.odds(0.94) else height + cap * chance.uniform(5, 20))
    scene = Surface(artwork(max(height, board), width, chance.scale(0.02, 0.8), 3 * cap, chance))
    if chance.odds(0.3):
        scene.grey = blur(scene.grey, chance.scale(0.7, 3))
    x, gap_grey, crowding = 0, chance.scale(0.02, 0.4), chance.choice([0.2, 0.5, 0.9])
    while x < width:
        foot = board - int(abs(chance.gauss(0, 0.3)) * cap)
        tall = min(foot, int(cap * chance.uniform(24, 70)))
        book = draw_book(max(tall, 8), cap, habits, covers, chance)
        if chance.odds(0.6):
            book = bend(book, cap, chance)
        book.grey *= chance.uniform(0.85, 1.03) if chance.odds(0.92) else chance.uniform(0.45, 0.85)
        scene.lay(book, x, foot - tall)
        x += book.grey.shape[1]
        if chance.odds(crowding):
            scene.grey[foot - tall : foot, x - 1 : x] *= chance.uniform(0.45, 0.95)
        else:
            gap = int(cap * chance.scale(0.08, 1.2)) + 1
            scene.grey[foot - tall : foot, x : x + gap] = gap_grey * chance.uniform(0.5, 1.5)
            x += gap + int(cap * chance.uniform(0, 15)) * chance.odds(0.04)
    draw_board(scene, board, cap, texts, fonts, chance)
    return scene


def draw_board(scene: Surface, top: int, cap: float, texts: Texts, fonts: Fonts, chance: Chance) -> None:
    """The shelf's front edge, and sometimes a sign on it."""
    thickness = int(cap * chance.uniform(3, 10))
    board = scene.grey[top : top + thickness]
    if len(board) == 0:
        return
    board[:] = (
        chance.uniform(0.05, 0.95) + chance.noise(board.shape, cap * chance.scale(0.2, 3), 9 * cap) * 0.04
    )
    if chance.odds(0.25):
        words = texts.call_number(chance.uniform(0, 0.58), 0)[:1] * chance.odds(0.6) + texts.title(2)
        style = Style(fonts.for_label(chance))
        text = set_text([" ".join(words)], style, thickness * chance.uniform(0.2, 0.45), chance)
        x, reach, paper = (
            chance.uniform(0, board.shape[1]),
            text.cover.shape[1] / 2 + 2 * cap,
            chance.random(),
        )
        board[2:-2, max(0, int(x - reach)) : int(x + reach)] = paper**0.3
        scene.write(text, (x, top + thickness / 2), 0, contrasting(paper**0.3, chance))


def expose(grey: Picture, cap: float, conditions: Conditions, chance: Chance) -> NDArray[np.uint8]:
    """Light, lens, sensor and the camera's processing."""
    grey *= np.exp(chance.noise(grey.shape, SIDE * chance.scale(0.3, 1)) * chance.uniform(0, 0.2))
    if chance.odds(conditions.blurred_share):
        grey = blur(grey, max(0.3, cap * chance.scale(0.025, conditions.most_blur)))
    if chance.odds(conditions.shaken_share):
        length = cap * chance.uniform(0.1, 0.42)
        angle = chance.gauss(0, 0.2) if chance.odds(0.7) else chance.uniform(0, math.pi)
        side = int(length) // 2 * 2 + 3
        streak = np.zeros((side, side), np.float32)
        for along in np.linspace(-length / 2, length / 2, 15):
            streak[
                round(side // 2 + along * math.sin(angle)), round(side // 2 + along * math.cos(angle))
            ] += 1 / 15
        grey = np.asarray(cv2.filter2D(grey, -1, streak))
    gain = chance.uniform(0.8, 1.2) if chance.odds(0.75) else chance.scale(0.3, 0.95)
    grey = np.clip(grey * gain + chance.uniform(-0.05, 0.12) * gain, 0, 1) ** chance.scale(0.7, 1.5)
    grey += (
        chance.noise(grey.shape, chance.scale(1, 2))
        * chance.scale(0.003, conditions.most_noise)
        * min(gain, 1)
    )
    if chance.odds(0.35):
        grey += (grey - blur(grey, chance.uniform(0.8, 2))) * chance.uniform(0.3, 1.5)
    pixels = np.clip(grey * 255, 0, 255).astype(np.uint8)
    if chance.odds(0.6):
        _, packed = cv2.imencode(
            ".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, chance.randint(conditions.least_jpeg_quality, 92)]
        )
        return np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE), dtype=np.uint8)
    return np.asarray(pixels)
