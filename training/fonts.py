"""Debian's free fonts, as pictures of single characters."""

from collections import Counter
from functools import cache, lru_cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from chance import Chance
from scripts import SCRIPTS

# In pixels of a glyph's picture: a capital's height, the room above it, and the picture's height.
CAP, ABOVE, HEIGHT = 28, 11, 52

# Look-alikes of the fonts that label printers and typewriters use most, and how much oftener they are drawn.
COMMON = {
    "Liberation Sans": 14, "Nimbus Sans": 6, "Liberation Sans Narrow": 4, "Nimbus Sans Narrow": 2,
    "Liberation Serif": 5, "Nimbus Roman": 2, "Nimbus Mono PS": 5, "Courier Prime": 5, "FreeMono": 3,
    "Liberation Mono": 3, "Carlito": 4, "DejaVu Sans": 3, "Tahoma": 3, "DejaVu Sans Mono": 2,
    "CMU Typewriter Text": 3, "OCR B": 2, "OSP-DIN": 2, "Routed Gothic": 2, "Go Mono": 2,
    "IPAMincho": 2, "NanumGothic": 2,
}  # fmt: skip
# Symbols, or no Latin letters.
UNUSABLE = (
    "D050000L", "Math", "Tamil", "Keyboard", "Initials", "Marlett", "Symbol", "dings", "Z003", "SetoFont-ex",
    "Delphine", "Hairline", "Thin", "Outline", "Inverted",
)  # fmt: skip
# Starts of families' names.
HANDWRITING = (
    "Because We", "Breip", "Comic Neue", "Dkg", "Humor", "kiloji", "Klee", "Purisa", "Rufscript", "SetoFont",
    "Steve", "YOz", "Yusei",
)  # fmt: skip
DISPLAY = ("Dancing", "Kaushan", "Leckerli", "Lobster")
CAPITALS_ONLY = ("Because We", "Humor")
EUROPEAN = ("Liberation", "DejaVu Sans", "DejaVu Serif", "FreeSerif", "FreeMono", "Open Sans", "Roboto")
SCRIPT_FAMILIES = {
    "hangul": ("NanumGothic", "NanumMyeongjo", "NanumBarun", "WenQuanYi"),
    "han": ("WenQuanYi", "IPAMincho", "IPAPMincho", "Klee"),
    "kana": ("WenQuanYi", "IPAMincho", "IPAPMincho", "Klee"),
    "cyrillic": EUROPEAN,
    "greek": EUROPEAN,
    "hebrew": ("Liberation Sans", "Liberation Serif", "FreeSerif", "FreeSans"),
    "arabic": ("DejaVu Sans", "FreeSerif"),
    "thai": ("FreeSerif", "Tlwg Typist", "Purisa"),
    "devanagari": ("FreeSerif", "FreeSans"),
}


class Glyph(NamedTuple):
    cover: NDArray[np.uint8]
    bearing: int
    advance: float


class Face(NamedTuple):
    path: Path
    family: str
    is_slanted: bool


class Fonts:
    def __init__(self, folder: Path) -> None:
        self.faces = []
        for path in sorted(folder.rglob("*.[ot]t[fc]"), key=lambda path: (path.name, path)):
            # Wine's other fonts are bitmaps.
            if not path.is_symlink() and ("wine" not in path.parts or path.name.startswith("tahoma")):
                family, style = (name or "" for name in ImageFont.truetype(path).getname())
                if not any(word in family + style for word in UNUSABLE):
                    is_slanted = any(word in family + style for word in ("Ital", "Obli", "Slant", "Half It"))
                    self.faces.append(Face(path, family, is_slanted))
        self.printed = [it for it in self.faces if not it.family.startswith(HANDWRITING + DISPLAY)]
        upright = Counter(face.family for face in self.printed if not face.is_slanted)
        self.weights = list(
            accumulate(
                COMMON.get(face.family, 1) * (0.08 if face.is_slanted else 1) / max(1, upright[face.family])
                for face in self.printed
            )
        )
        self.hands = [[it for it in self.faces if it.family.startswith(name)] for name in HANDWRITING]
        self.scripts = {
            script: [it for it in self.faces if it.family.startswith(names) and has(it.path, SCRIPTS[script])]
            for script, names in SCRIPT_FAMILIES.items()
        }

    def for_label(self, chance: Chance) -> Face:
        return chance.choices(self.printed, cum_weights=self.weights)[0]

    def for_hand(self, chance: Chance) -> Face:
        return chance.choice(chance.choice(self.hands))

    def for_title(self, chance: Chance) -> Face:
        if chance.odds(0.08):
            return chance.choice(self.faces)
        return chance.choice(self.printed) if chance.odds(0.55) else self.for_label(chance)

    def for_machines(self, chance: Chance) -> Face:
        """The number above a barcode is often in a font that was made for machines."""
        return chance.choice([it for it in self.printed if it.family.startswith("OCR") and not it.is_slanted])

    def for_script(self, script: str, chance: Chance) -> Face:
        return chance.choice(self.scripts[script])


def has(path: Path, letters: str) -> bool:
    """A font draws the same box for all the characters that it lacks."""
    return not np.array_equal(glyph(path, letters[0]).cover, glyph(path, letters[3]).cover)


@cache
def sized(path: Path) -> ImageFont.FreeTypeFont:
    _, top, _, bottom = ImageFont.truetype(path, 200).getbbox("H", anchor="ls")
    return ImageFont.truetype(path, 200 * CAP / (min(bottom, 0) - top), layout_engine=ImageFont.Layout.BASIC)


@lru_cache(100_000)
def glyph(path: Path, character: str) -> Glyph:
    font = sized(path)
    left, _, right, _ = font.getbbox(character, anchor="ls")
    picture = Image.new("L", (max(1, int(right - left)), HEIGHT))
    ImageDraw.Draw(picture).text((-left, ABOVE + CAP), character, fill=255, font=font, anchor="ls")
    cover = np.asarray(picture)
    inked = np.flatnonzero(cover.max(axis=0))
    first, last = (int(inked[0]), int(inked[-1]) + 1) if len(inked) else (0, 1)
    return Glyph(cover[:, first:last], int(left) + first, font.getlength(character))
