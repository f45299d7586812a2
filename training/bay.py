"""A bay of shelves in depth, seen through a camera, with the place of each book.

Lengths are in millimetres: x to the right, y down, and z from the shelves' front edge to the back.
"""

import math
from dataclasses import dataclass, field

import cv2
import numpy as np
from numpy.typing import NDArray

from book import Book, bend, draw_book
from camera import Pixels, to_pixels
from chance import Chance, Picture, blur, resize
from closeup import draw_board
from cover import Covers, artwork
from habits import Habits, Wording
from page import draw_page
from scripts import HIDDEN
from stage import Stage, Vector
from surface import Kind, Surface

# Added to a book's number where its label's text is.
ON_LABEL = 0x8000
# A thinner book is a pamphlet, which may be counted or not.
PAMPHLET = 5
# In pixels. Smaller text is not drawn any smaller, but reduced.
SMALLEST_CAP = 3.5


@dataclass
class Placed:
    """A book in the picture. Lengths are in pixels."""

    # Of its spine, clockwise from the top left.
    corners: Picture
    cap: float
    # Round its label's text.
    label: Picture | None
    wording: Wording | None
    # All the label's text is on the spine, and nothing on the spine covers it.
    is_whole: bool
    is_pamphlet: bool
    row: int


@dataclass
class Bay:
    """As a perfect camera would see it."""

    pixels: Pixels
    # Each pixel's book, counted from 1.
    owners: NDArray[np.uint16]
    cap: float
    books: list[Placed]


@dataclass
class Library:
    """Books are slow to draw, so several pictures share a stock of them."""

    covers: Covers
    habits: Habits
    # A label's capital: in millimetres, and in the pixels of the books as they are drawn.
    cap: float
    drawn_cap: float
    # The number of books after which they are used again.
    most: int
    height: float
    stock: list[Book] = field(default_factory=list)

    @staticmethod
    def any(covers: Covers, cap_in_pixels: float, most: int, chance: Chance) -> "Library":
        habits = Habits.any(covers.texts, covers.fonts, chance)
        cap, height = chance.uniform(2.3, 4), chance.uniform(175, 270)
        if chance.odds(0.04):
            habits.elevation = chance.uniform(0.4, 0.7) * height / cap
        return Library(covers, habits, cap, max(cap_in_pixels, SMALLEST_CAP), most, height)

    def book(self, chance: Chance) -> Book:
        if len(self.stock) >= self.most:
            return chance.choice(self.stock)
        rows = int(self.height * chance.scale(0.8, 1.15) * self.drawn_cap / self.cap)
        book = draw_book(rows, self.drawn_cap, self.habits, self.covers, chance)
        if chance.odds(0.55):
            book.spine = bend(book.spine, self.drawn_cap, chance)
        self.stock.append(book)
        return book


@dataclass
class Standing:
    book: Book
    # The spine's lower left corner, and its two sides from there.
    foot: Vector
    across: Vector
    up: Vector
    depth: float
    light: float


def stand_books(library: Library, left: float, right: float, floor: float, chance: Chance) -> list[Standing]:
    row: list[Standing] = []
    scale, x = library.cap / library.drawn_cap, left
    lean = chance.gauss(0, 0.01) if chance.odds(0.7) else chance.gauss(0, 0.12)
    copies, crowding = chance.choice([0, 0.05, 0.2, 0.6]), chance.choice([0.3, 0.7, 0.95])
    unevenness = chance.scale(1, 14)
    while x < right:
        book = row[-1].book if row and chance.odds(copies) else library.book(chance)
        if chance.odds(0.025):
            book = Book(
                Surface(resize(book.spine.grey, chance.uniform(1, 4) / scale, len(book.spine.grey))), None
            )
        height, width = (side * scale for side in book.spine.grey.shape)
        before = lean
        lean = chance.gauss(0, 0.1) if chance.odds(0.04) else 0.95 * lean + chance.gauss(0, 0.006)
        x += max(0, before - lean) * height
        sin, cos = math.sin(lean), math.cos(lean)
        z = 5 + abs(chance.gauss(0, unevenness)) + chance.uniform(10, 60) * chance.odds(0.04)
        foot = np.array([x, floor - max(0, sin) * width, z])
        light = chance.uniform(0.88, 1.05) * math.exp(-z / chance.uniform(80, 400))
        across, up = np.array([cos, sin, 0]) * width, np.array([sin, -cos, 0]) * height
        row.append(Standing(book, foot, across, up, height * chance.uniform(0.6, 0.8), light))
        x += width / cos + (chance.uniform(0, 0.6) if chance.odds(crowding) else chance.scale(0.5, 6))
        x += chance.scale(8, 120) * chance.odds(0.03)
    return row


def draw_bay(library: Library, size: tuple[int, int], cap: float, oversampling: float, chance: Chance) -> Bay:
    """`cap` is the height of the labels' capitals in the picture, in pixels."""
    scale = cap / library.cap
    view_width, view_height = size[0] / scale, size[1] / scale
    thickness = chance.uniform(14, 40)
    pitch = 1.15 * library.height + thickness + chance.scale(8, 130)
    target = -library.habits.elevation * library.cap - view_height * chance.uniform(-0.2, 0.42)
    target = chance.uniform(-pitch, 0) if chance.odds(0.08) else target
    stage = Stage(size, scale, target, oversampling, chance)
    reach = 0.75 * view_width + 0.2 * view_height + 40
    left = -reach if chance.odds(0.6) else view_width * chance.uniform(-0.5, 0)
    right = reach if chance.odds(0.6) else view_width * chance.uniform(0, 0.5)
    walls = (left - chance.scale(1, 300), right + chance.scale(1, 300))
    tone = chance.choice([chance.uniform(0.03, 0.25), chance.uniform(0.2, 0.7), chance.uniform(0.7, 0.95)])
    first, last = (math.floor((target + it * view_height) / pitch) + 1 for it in (-0.65, 0.65))
    floors = sorted(
        (pitch * it for it in range(first, last + 1)), key=lambda it: -abs(it - pitch / 2 - stage.eye[1])
    )
    draw_back(stage, library, floors, reach, tone, chance)
    books: list[Placed] = []
    for floor in floors:
        draw_compartment(stage, walls, floor, floor - pitch + thickness, tone, chance)
        is_in_view = floor - pitch < target + 0.6 * view_height and floor > target - 0.6 * view_height
        if floor != 0 and (not is_in_view or chance.odds(0.3)):
            continue
        row = stand_books(library, max(left, -reach), right, floor, chance)
        end = float(row[-1].foot[0] + row[-1].across[0]) if row else right
        if row and chance.odds(0.25):
            draw_reflections(stage, row, floor, chance.uniform(0.1, 0.4))
        for x in (left - 2, end + 2):
            if chance.odds(0.5):
                draw_bookend(stage, x, floor, chance)
        for standing in sorted(row, key=lambda it: -abs(it.foot[0] + it.across[0] / 2 - stage.eye[0])):
            if placed := draw_standing(
                stage, standing, library, len(books) + 1, round(floor / pitch), chance
            ):
                books.append(placed)
    for floor in [*floors, pitch * (first - 1)]:
        front = Surface(np.zeros((int(thickness * scale) + 3, int(2 * reach * scale) + 3), np.float32))
        draw_board(front, 0, len(front.grey) / 3, library.covers.texts, library.covers.fonts, chance)
        shade = 0.35 * front.grey + 0.65 * tone if chance.odds(0.5) else front.grey
        stage.face(shade, np.array([-reach, floor, 0]), [2 * reach, 0, 0], [0, thickness, 0])
    for x, way in zip(walls, (-1, 1), strict=True):
        breadth = chance.uniform(15, 50) if chance.odds(0.6) else 2 * reach
        post = stage.plain(tone if chance.odds(0.6) else chance.uniform(0, 0.3))
        stage.face(
            post, np.array([x, target - view_height, -2]), [way * breadth, 0, 0], [0, 2 * view_height, 0]
        )
    if chance.odds(0.15):
        stage.block_an_edge()
    grey, owners = stage.finish()
    return Bay(to_pixels(grey * 0.9), owners, cap, books)


def draw_back(
    stage: Stage, library: Library, floors: list[float], reach: float, tone: float, chance: Chance
) -> None:
    """A wall, which may have holes, or the room and its other shelves."""
    is_open = chance.odds(0.35)
    ground = artwork(96, 128, chance.random() if is_open else tone * chance.uniform(0.2, 1), 5, chance)
    stage.fill(ground if is_open else 0.2 * ground + 0.8 * float(ground[0, 0]))
    if chance.odds(0.15):
        step = max(3, int(stage.scale * chance.uniform(10, 30)))
        holes = np.zeros_like(stage.grey)
        holes[::step, ::step] = 1
        stage.grey += (chance.random() - stage.grey) * cv2.dilate(
            holes, np.ones((step // 4 + 1,) * 2, np.uint8)
        )
    if is_open and library.stock:
        z = chance.uniform(1.2, 4) * stage.distance
        spines = [chance.choice(library.stock).spine.grey for _ in range(40)]
        row = np.hstack(
            [resize(it, max(2, it.shape[1] * 64 / len(it)), 64, cv2.INTER_LINEAR) for it in spines]
        )
        row, length = np.tile(row, 3) * chance.uniform(0.3, 1.1), 3 * row.shape[1] * library.height / 64
        for floor in floors:
            top = floor - library.height + chance.uniform(-300, 300)
            stage.face(row, np.array([-length / 2, top, z]), [length, 0, 0], [0, library.height, 0])
        stage.grey = blur(stage.grey, chance.scale(0.5, 3))


def draw_compartment(
    stage: Stage, walls: tuple[float, float], floor: float, ceiling: float, tone: float, chance: Chance
) -> None:
    """The board, the underside of the one above, and the bay's sides, which may have slots."""
    depth = chance.uniform(200, 320)
    fading = np.linspace(1, chance.uniform(0.2, 0.9), 48, dtype=np.float32)[:, None]
    left, right = max(walls[0], -3 * stage.distance), min(walls[1], 3 * stage.distance)
    for y, light in ((floor, chance.uniform(0.8, 1.15)), (ceiling, chance.uniform(0.3, 0.9))):
        stage.face(
            stage.plain(tone * light) * fading, np.array([left, y, 0]), [right - left, 0, 0], [0, 0, depth]
        )
    for x in walls:
        side = stage.plain(tone * chance.uniform(0.5, 1.05)) * fading
        if chance.odds(0.3):
            side[chance.choice([4, 6, 40]), ::3] = 0.03
        stage.face(side, np.array([x, ceiling, 0]), [0, floor - ceiling, 0], [0, 0, depth])


def draw_reflections(stage: Stage, row: list[Standing], floor: float, strength: float) -> None:
    """In a shiny board."""
    before = stage.grey.copy()
    for it in row:
        spine, foot = it.book.spine.grey, np.array([it.foot[0], floor, it.foot[2]])
        stage.face(spine[: -len(spine) // 5 : -1], foot, it.across, it.up * (0.2, -0.2, 0))
    stage.grey = before + (stage.grey - before) * strength


def draw_bookend(stage: Stage, x: float, floor: float, chance: Chance) -> None:
    """A plate of steel, or a block or a box."""
    height, z = chance.uniform(110, 230), chance.uniform(5, 50)
    breadth = chance.choice([1.5, 1.5, 3, chance.uniform(20, 90)]) * (1 if x > 0 else -1)
    tone, top = chance.choice([0.05, 0.15, chance.random()]), np.array([x, floor - height, z])
    stage.face(stage.plain(tone * chance.uniform(0.6, 1.3)), top, [0, 0, 120], [0, height, 0])
    stage.face(stage.plain(tone), top, [breadth, 0, 0], [0, height, 0])


def draw_standing(
    stage: Stage, it: Standing, library: Library, number: int, row: int, chance: Chance
) -> Placed | None:
    spine, top, back = it.book.spine, it.foot + it.up, np.array([0, 0, it.depth])
    corners = stage.project(np.array([top, top + it.across, it.foot + it.across, it.foot]))
    if not stage.shows(corners, 15):
        return None
    # The cover that faces the camera, which its neighbour shades, and the top of the pages.
    side = top + it.across * (stage.eye[0] > it.foot[0] + it.across[0] / 2)
    cover = resize(
        chance.choice([spine, spine, chance.choice(library.stock).spine]).grey, 32, 64, cv2.INTER_LINEAR
    )
    cover = cover if chance.odds(0.5) else 0.15 * cover + 0.85 * float(cover[32, 2])
    shade = np.linspace(chance.uniform(0.3, 0.95), chance.uniform(0.05, 0.6), 32, dtype=np.float32)
    stage.face(cover * shade, side, back, -it.up)
    if stage.eye[1] < top[1]:
        stage.face(stage.plain(chance.uniform(0.3, 0.85)), top, it.across, back)
    grey = spine.grey * it.light
    if chance.odds(0.6):
        grey[:, chance.choice([0, -1])] *= chance.uniform(0.4, 1.1)
    stage.face(grey, top, it.across, -it.up, number)
    lines = [line for line in spine.lines if line.kind is Kind.LABEL]
    label = None
    if lines:
        points = np.concatenate([line.corners for line in lines]) / spine.grey.shape[::-1]
        (x0, y0), (x1, y1) = np.clip(points.min(axis=0), 0, 1), points.max(axis=0)
        box = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
        label = stage.project(np.array([top + it.across * x - it.up * y for x, y in box]))
        stage.mark(label, number + ON_LABEL)
    wording, shown = it.book.wording, "".join(line.before + line.classes + line.after for line in lines)
    printed = "".join(wording.parts) if wording else ""
    is_whole = (
        bool(lines) and HIDDEN not in shown and len(shown.replace(" ", "")) == len(printed.replace(" ", ""))
    )
    cap = library.cap * float(np.linalg.norm(corners[3] - corners[0]) / np.linalg.norm(it.up))
    return Placed(corners, cap, label, wording, is_whole, bool(np.linalg.norm(it.across) < PAMPHLET), row)


def draw_desk(covers: Covers, size: tuple[int, int], chance: Chance) -> Bay:
    """No shelf: a page or a cover held up in a room, whose door frames, blinds and bars stand upright too."""
    width, height = size
    grey = artwork(width, height, chance.random(), chance.scale(2, 12), chance).T.copy()
    for _ in range(chance.randint(0, 12)):
        x, y = chance.randrange(width), chance.randrange(-height, height)
        cv2.rectangle(
            grey, (x, y), (x + int(chance.scale(3, 150)), y + int(chance.scale(10, 400))), chance.random(), -1
        )
    grey, cap = blur(grey, chance.scale(0.4, 3)), chance.scale(3, 14)
    page = draw_page([int(it * chance.uniform(0.4, 1.3)) for it in size], cap, covers, chance).grey
    matrix = cv2.getRotationMatrix2D((width / 2, height / 2), chance.gauss(0, 10) + 90 * chance.odds(0.25), 1)
    matrix[:, 2] += chance.uniform(0, 0.3 * width), chance.uniform(0, 0.3 * height)
    cv2.warpAffine(page, matrix, size, grey, borderMode=cv2.BORDER_TRANSPARENT)
    return Bay(to_pixels(grey * 0.9), np.zeros((height, width), np.uint16), cap / 2, [])
