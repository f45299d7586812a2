"""Close views of print, on a few spines or on a page, with the place of each line."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from book import bend, draw_book
from camera import Pixels, to_pixels
from chance import Chance, Picture, blur
from cover import Covers, artwork, contrasting
from fonts import Fonts
from habits import Habits
from lettering import Style, set_text
from page import draw_page
from surface import Line, Surface
from texts import Texts

# In pixels.
WIDTH, HEIGHT = 320, 224
# The scene is drawn this much finer than the view.
OVERSAMPLING = 1.3
# In degrees.
PAGE_TURNS = [0, 0, 0, 180, 90, -90]


@dataclass
class Closeup:
    """As a perfect camera would see it."""

    pixels: Pixels
    cap: float
    lines: list[Line]


def draw_closeup(covers: Covers, chance: Chance) -> Closeup:
    """Most lines have the sizes that the locator answers for. It must also tell the size of the others."""
    kind = chance.random()
    cap = chance.scale(*((7.5, 18) if kind < 0.92 else (4, 7.5) if kind < 0.95 else (18, 36)))
    is_page = chance.odds(0.14)
    # Nothing tells the size of a page's print beforehand.
    cap = chance.scale(3.5, 26) if is_page and chance.odds(0.3) else cap
    view = viewpoint((WIDTH, HEIGHT), chance.choice(PAGE_TURNS) if is_page else 0, chance)
    size = np.ceil(view.max(axis=0)).astype(int).tolist()
    scene = (draw_page if is_page else draw_shelf)(size, cap * OVERSAMPLING, covers, chance)
    return photograph(scene, view, (WIDTH, HEIGHT), cap)


def photograph(scene: Surface, view: Picture, size: tuple[int, int], cap: float) -> Closeup:
    frame = np.array([[0, 0], [size[0], 0], size, [0, size[1]]], np.float32)
    matrix = cv2.getPerspectiveTransform(view, frame)
    between_centres = cv2.getPerspectiveTransform(view - 0.5, frame - 0.5)
    grey = cv2.warpPerspective(blur(scene.grey, 0.5), between_centres, size, borderMode=cv2.BORDER_REPLICATE)
    for line in scene.lines:
        line.points = np.asarray(cv2.perspectiveTransform(line.points[None], matrix))[0]
    seen = Surface(np.asarray(grey), scene.lines)
    seen.forget_outside()
    return Closeup(to_pixels(seen.grey * 0.9), cap, seen.lines)


def viewpoint(size: tuple[int, int], degrees: int, chance: Chance) -> Picture:
    """The view's corners in the scene."""
    roll = chance.gauss(0, 3) if chance.odds(0.7) else chance.uniform(-20, 20)
    roll = math.radians(roll + degrees)
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) + chance.arrays.normal(
        0, chance.scale(0.015, 0.1), (4, 2)
    )
    corners *= (size[0] * OVERSAMPLING / 2 * chance.scale(0.95, 1.2), size[1] * OVERSAMPLING / 2)
    corners = corners @ np.array([[math.cos(roll), math.sin(roll)], [-math.sin(roll), math.cos(roll)]])
    return np.asarray(corners - corners.min(axis=0), dtype=np.float32)


def draw_shelf(size: list[int], cap: float, covers: Covers, chance: Chance) -> Surface:
    texts, fonts = covers.texts, covers.fonts
    width, height = size
    habits = Habits.any(texts, fonts, chance)
    # The board's top edge. Mostly the labels are in view.
    board = height * chance.uniform(0.35, 0.65) + habits.elevation * cap
    board = int(board if chance.odds(0.92) else height + cap * chance.uniform(5, 30))
    scene = Surface(artwork(max(height, board), width, chance.scale(0.02, 0.8), 3 * cap, chance))
    if chance.odds(0.3):
        scene.grey = blur(scene.grey, chance.scale(0.7, 3))
    x, gap_grey, crowding = 0, chance.scale(0.02, 0.4), chance.choice([0.2, 0.5, 0.9])
    while x < width:
        foot = board - int(abs(chance.gauss(0, 0.3)) * cap)
        tall = min(foot, int(cap * chance.uniform(40, 80)))
        book = draw_book(max(tall, 8), cap, habits, covers, chance).spine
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
