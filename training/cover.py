"""A spine as the publisher made it: cloth or artwork, title, author and imprint."""

from collections import deque

import cv2
import numpy as np

from chance import Chance, Picture, blur, paint, resize
from fonts import Fonts
from lettering import Style, set_text
from surface import Surface
from texts import Texts


def contrasting(grey: float, chance: Chance) -> float:
    step = chance.uniform(0.25, 1)
    return min(grey + step, 1) if grey < chance.uniform(0.3, 0.6) else max(grey - step, 0.02)


def artwork(height: int, width: int, grey: float, cap: float, chance: Chance) -> Picture:
    canvas = np.full((height, width), grey, np.float32)
    for _ in range(chance.choice([0, 0, 1, 1, 2, 3])):
        top = chance.randrange(height)
        band = canvas[top : top + int(cap * chance.scale(0.15, 12)) + 1]
        band[:] = chance.random()
        if chance.odds(0.4):
            pattern = chance.noise(band.shape, cap * chance.scale(0.2, 3), cap * chance.scale(0.2, 3))
            band += (np.sign(pattern) if chance.odds(0.4) else pattern) * chance.uniform(0.05, 0.3)
    if chance.odds(0.4):
        canvas += chance.noise(canvas.shape, chance.scale(1, 4), chance.scale(1, 4)) * chance.scale(0.01, 0.1)
    if chance.odds(0.12):  # A picture, in patches.
        patches = chance.noise(canvas.shape, cap * chance.scale(1, 8), cap * chance.scale(1, 8))
        canvas += np.round(patches * 1.5) * chance.uniform(0.05, 0.25)
    if chance.odds(0.07):  # The front cover's colour runs onto the spine.
        edge = int(width * chance.uniform(0.05, 0.25)) + 1
        (canvas[:, :edge] if chance.odds(0.5) else canvas[:, -edge:])[:] = chance.random()
    if chance.odds(0.05):
        step = int(cap * chance.uniform(0.3, 2)) + 2
        canvas[::step] = canvas[:, :: step * chance.randint(1, 9)] = chance.random()
    return np.clip(canvas, 0, 1)


def emblem(size: float, chance: Chance) -> Picture:
    side = int(size) + 3
    cover = np.zeros((side, side), np.float32)
    if chance.odds(0.15):  # a barcode
        cover[side // 3 :] = chance.arrays.random(side) < 0.5
        return cover
    if chance.odds(0.6):
        cv2.circle(cover, (side // 2, side // 2), side // 2 - 1, 1.0, chance.choice([-1, 1, 2]))
    for _ in range(chance.randint(1, 5)):
        ends = [(chance.randrange(side), chance.randrange(side)) for _ in range(2)]
        cv2.line(cover, ends[0], ends[1], float(chance.odds(0.6)), chance.randint(1, side // 6 + 1))
    return blur(cover, 0.6)


class Covers:
    """Titles are slow to set, so most covers are an earlier one in another size and tone."""

    def __init__(self, texts: Texts, fonts: Fonts) -> None:
        self.texts, self.fonts = texts, fonts
        self.earlier: deque[Picture] = deque(maxlen=150)

    def any(self, height: int, width: int, cap: float, chance: Chance) -> Surface:
        """`cap` is the size of the labels' capitals, which sets the scale."""
        alike = [it for it in self.earlier if 0.7 < it.shape[1] / width < 1.6 and len(it) > 0.8 * height]
        if len(alike) < 2 or chance.odds(0.2):
            spine = draw_cover(height, width, cap, self.texts, self.fonts, chance)
            self.earlier.append(spine.grey.copy())
            return spine
        cover = chance.choice(alike)
        rows = int(height * cover.shape[1] / width * chance.scale(0.8, 1.25)) + 1
        grey = resize(cover[-rows:], width, height, cv2.INTER_LINEAR)
        dark, light = chance.triangular(-0.08, 0.3, 0), chance.triangular(0.6, 1.1, 1)
        return Surface(np.clip(dark + (light - dark) * (grey if chance.odds(0.7) else 1 - grey), 0.02, 1))


def draw_cover(height: int, width: int, cap: float, texts: Texts, fonts: Fonts, chance: Chance) -> Surface:
    grey = chance.choice([chance.uniform(0.03, 0.25), chance.uniform(0.1, 0.8), chance.uniform(0.75, 0.97)])
    spine = Surface(artwork(height, width, grey, cap, chance))
    y = height - chance.uniform(0.5, 4) * cap
    way = chance.choice([90, 90, -90])
    style = Style(fonts.for_title(chance))
    script = (
        chance.choice(["han", "han", "hangul", "kana", "cyrillic", "arabic"]) if chance.odds(0.2) else None
    )
    while y > 0:
        ink = contrasting(float(spine.grey[int(min(y, height - 1)), width // 2]), chance)
        if chance.odds(0.18):
            mark = emblem(min(width * 0.8, cap * chance.uniform(1, 4)), chance)
            y -= len(mark)
            paint(spine.grey, mark, ink, (width - len(mark)) / 2, y)
        else:
            if chance.odds(0.5):
                style = Style(fonts.for_title(chance), chance.scale(0.7, 1.15), chance.uniform(0, 0.15))
            is_upright = chance.odds(0.55 if y > height - 5 * cap else 0.2)
            if is_upright:
                lines = [word[: chance.randint(4, 10)] for word in texts.title(3)]
                size = width * chance.uniform(0.55, 0.95) / (0.9 * max(map(len, lines)) + 0.5)
            else:
                lines = [" ".join(texts.title(3)) for _ in range(chance.choice([1, 1, 1, 2, 2, 3]))]
                size = min(width * chance.uniform(0.3, 0.9) / (1.5 * len(lines)), cap * chance.scale(0.7, 6))
            if script:
                style.font = fonts.for_script(script, chance)
                lines = [texts.foreign(script, len(it) // 2 + 1, len(it)) for it in lines]
                if script in ("han", "hangul", "kana") and not is_upright and chance.odds(0.8):
                    lines, is_upright, style.pitch = list(lines[0][:12]), True, 1.45
            style.alignment = 0.5 if is_upright else chance.choice([0, 0.5])
            text = set_text(lines, style, max(size, 1.5), chance)
            length = text.cover.shape[0 if is_upright else 1]
            spine.write(text, (width / 2, y - length / 2), 0 if is_upright else way, ink)
            y -= length
        y -= cap * chance.scale(0.5, 14)
    return spine
