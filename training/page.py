"""A part of a copyright page or a back cover."""

import cv2
import numpy as np

from chance import Chance, paint
from cover import Covers, artwork, contrasting
from lettering import Style, set_text
from surface import Kind, Surface
from texts import Texts
from wear import barcode

BINDINGS = [
    "",
    "",
    "",
    " (pbk.)",
    " (hardcover)",
    " hbk",
    " (set)",
    " (v. 2)",
    " : alk. paper",
    " ebook",
    ".",
]
ISBN_WORDS = ["ISBN "] * 6 + ["ISBN: ", "ISBN", "ISBN-{}: ", "ISBN {} ", "isbn ", "SBN ", "I.S.B.N. ", ""]


def isbn_line(texts: Texts, chance: Chance) -> str:
    """The digits are random, so that the reader cannot learn to make a check digit hold."""
    is_long = chance.odds(0.5)
    group = chance.choice([1, 1, 1, 2, 3])
    publisher = chance.randint(2, 8 - group)
    parts = [texts.digits(it, it) for it in (group, publisher, 9 - group - publisher, 1)]
    parts = [chance.choice(["978", "978", "979", texts.digits(3, 3)]), *parts] if is_long else parts
    parts[-1] = "X" if not is_long and chance.odds(0.1) else parts[-1]
    number = chance.choice(["-", "-", "-", "-", " ", ""]).join(parts)
    return chance.choice(ISBN_WORDS).format(13 if is_long else 10) + number + chance.choice(BINDINGS)


def number_line(texts: Texts, chance: Chance) -> str:
    digits = texts.digits
    return chance.choice(
        [
            f"Tel. ({digits(3, 3)}) {digits(3, 3)}-{digits(4, 4)}",
            f"Fax +{digits(2, 2)} {digits(2, 4)} {digits(4, 7)}",
            " ".join(map(str, range(10, chance.randint(0, 4), -1))),
            f"Catalog Card Number {digits(2, 4)}-{digits(5, 6)}",
            " ".join(texts.call_number(chance.uniform(0, 0.49), 0.5)) + f"  {digits(10, 10)}",
            f"${digits(1, 2)}.{digits(2, 2)} U.S. / ${digits(2, 2)}.{digits(2, 2)} CAN",
            f"Copyright {chance.randint(1900, 2039)} by " + " ".join(texts.title(2)),
        ]
    )


def prose(length: int, script: str | None, texts: Texts, chance: Chance) -> str:
    words: list[str] = []
    case = chance.choice([str.lower] * 4 + [str.capitalize, str.upper])
    while sum(map(len, words)) + len(words) < length:
        word = texts.foreign(script, 2, 8) if script else chance.choice(texts.words)[: chance.randint(2, 12)]
        words.append(case(word) + chance.choice(",.:") * chance.odds(0.12))
    return " ".join(words)


def draw_page(size: list[int], cap: float, covers: Covers, chance: Chance) -> Surface:
    texts, fonts = covers.texts, covers.fonts
    width, height = size
    is_cover = chance.odds(0.35)
    paper = chance.random() if is_cover else chance.uniform(0.6, 0.97)
    grey = artwork(height, width, paper, 4 * cap, chance) if is_cover and chance.odds(0.4) else None
    page = Surface(np.full((height, width), paper, np.float32) if grey is None else grey)
    script = (
        chance.choice(["cyrillic", "cyrillic", "kana", "han", "hangul", "greek"])
        if chance.odds(0.25)
        else None
    )
    y, left = chance.uniform(-2, 4) * cap, chance.uniform(0, 0.2) * width
    while y < height:
        font = fonts.for_script(script, chance) if script else fonts.for_title(chance)
        style = Style(
            font, chance.scale(0.8, 1.15), chance.choice([0, 0, 0.05, 0.2]), chance.uniform(1.3, 2.1)
        )
        style.alignment, style.weight = (
            chance.choice([0, 0, 0.5]),
            chance.uniform(-0.1, 0.2) * chance.odds(0.4),
        )
        size_here = cap * chance.scale(0.85, 1.2)
        if is_cover and chance.odds(0.3):
            code = barcode(
                chance.choice([f"9 {texts.digits(6, 6)} {texts.digits(6, 6)}", texts.digits(5, 12)]),
                size_here,
                covers,
                chance,
            )
            page.lay(code, int(left), max(0, int(y)))
            y = max(0, y) + len(code.grey)
            continue
        lines = [
            isbn_line(texts, chance)
            if chance.odds(0.25)
            else number_line(texts, chance)
            if chance.odds(0.2)
            else prose(int(width / cap * chance.uniform(0.4, 1.2)), script, texts, chance)
            for _ in range(chance.randint(1, 6))
        ]
        text = set_text(lines, style, size_here, chance)
        ground = float(page.grey[int(np.clip(y + len(text.cover) / 2, 0, height - 1)), width // 2])
        if not is_cover and chance.odds(0.2):  # The other side shows through.
            paint(
                page.grey,
                text.cover[:, ::-1] * chance.uniform(0.03, 0.15),
                0,
                left,
                chance.uniform(0, height),
            )
        x = left + text.cover.shape[1] / 2 if style.alignment == 0 else width / 2
        page.write(text, (x, y + len(text.cover) / 2), 0, contrasting(ground, chance), Kind.PAGE)
        y += len(text.cover) + cap * chance.scale(0.1, 8)
    return curved(page, cap, chance) if chance.odds(0.4) else page


def curved(page: Surface, cap: float, chance: Chance) -> Surface:
    """Near the binding the lines bend, and the paper is darker."""
    height, width = page.grey.shape
    binding, reach, rise = chance.choice([0, width]), cap * chance.uniform(5, 16), cap * chance.gauss(0, 0.9)
    nearness = np.exp(-np.abs(np.arange(width, dtype=np.float32) - binding) / reach)
    columns, rows = np.meshgrid(np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32))
    grey = cv2.remap(page.grey, columns, rows + rise * nearness, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)
    for line in page.lines:
        line.points[:, 1] -= rise * np.exp(-np.abs(line.points[:, 0] - binding) / reach)
    return Surface(np.asarray(grey) * (1 - chance.uniform(0, 0.5) * nearness), page.lines)
