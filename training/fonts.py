"""Debian's free fonts, as pictures of single characters."""

from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from chance import Chance

# In pixels of a glyph's picture: a capital's height, the room above it, and the picture's height.
CAP, ABOVE, HEIGHT = 28, 11, 52

# Look-alikes of the fonts that label printers and typewriters use most, and how much oftener they are drawn.
COMMON = {
    "Liberation Sans": 14, "Nimbus Sans": 6, "Liberation Sans Narrow": 4, "Nimbus Sans Narrow": 2,
    "Liberation Serif": 5, "Nimbus Roman": 2, "Nimbus Mono PS": 5, "Courier Prime": 5, "FreeMono": 3,
    "Liberation Mono": 3, "Carlito": 4, "DejaVu Sans": 3, "Tahoma": 3, "DejaVu Sans Mono": 2,
    "CMU Typewriter Text": 3, "OCR B": 2, "OSP-DIN": 2, "Routed Gothic": 2, "Go Mono": 2, "Humor Sans": 2,
}  # fmt: skip
# Symbols, or no Latin letters.
UNUSABLE = ("D050000L", "Math", "Tamil", "Keyboard", "Initials", "Marlett", "Symbol", "dings", "Z003")


class Glyph(NamedTuple):
    cover: NDArray[np.uint8]
    bearing: int
    advance: float


class Fonts:
    def __init__(self, folder: Path) -> None:
        families: dict[str, list[tuple[Path, bool]]] = defaultdict(list)
        for path in sorted(folder.rglob("*.[ot]tf"), key=lambda path: (path.name, path)):
            # Wine's other fonts are bitmaps.
            if not path.is_symlink() and ("wine" not in path.parts or path.name.startswith("tahoma")):
                family, style = (name or "" for name in ImageFont.truetype(path).getname())
                if not any(word in family + style for word in (*UNUSABLE, "Hairline", "Thin", "Outline")):
                    slanted = any(word in family + style for word in ("Ital", "Obli", "Slant", "Half It"))
                    families[family].append((path, slanted))
        self.paths, self.weights = [], []
        for family, faces in families.items():
            upright = max(1, sum(not slanted for _, slanted in faces))
            for path, slanted in faces:
                self.paths.append(path)
                self.weights.append(COMMON.get(family, 1) * (0.08 if slanted else 1) / upright)

    def for_label(self, chance: Chance) -> Path:
        return chance.choices(self.paths, self.weights)[0]

    def for_title(self, chance: Chance) -> Path:
        return chance.choice(self.paths) if chance.odds(0.6) else self.for_label(chance)


@cache
def sized(path: Path) -> ImageFont.FreeTypeFont:
    _, top, _, bottom = ImageFont.truetype(path, 200).getbbox("H", anchor="ls")
    return ImageFont.truetype(path, 200 * CAP / (min(bottom, 0) - top), layout_engine=ImageFont.Layout.BASIC)


@cache
def glyph(path: Path, character: str) -> Glyph:
    font = sized(path)
    left, _, right, _ = font.getbbox(character, anchor="ls")
    picture = Image.new("L", (max(1, int(right - left)), HEIGHT))
    ImageDraw.Draw(picture).text((-left, ABOVE + CAP), character, fill=255, font=font, anchor="ls")
    cover = np.asarray(picture)
    inked = np.flatnonzero(cover.max(axis=0))
    first, last = (int(inked[0]), int(inked[-1]) + 1) if len(inked) else (0, 1)
    return Glyph(cover[:, first:last], int(left) + first, font.getlength(character))
