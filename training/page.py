"""A part of a copyright page or a back cover."""

from collections.abc import Callable

import cv2
import numpy as np

from chance import Chance, blur, paint
from cover import Covers, artwork, contrasting
from fonts import EUROPEAN, Fonts
from lettering import Style, set_text
from surface import Kind, Surface
from texts import Texts
from wear import barcode

BINDINGS = "||||| (pbk.)| (hardcover)| hbk| (set)| (v. 2)| : alk. paper| ebook|.|(cloth)| C0193".split("|")
ISBN_WORDS = [
    "ISBN "
] * 6 + "ISBN: |ISBN|ISBN-{}: |ISBN-{}: |ISBN {} |ISBN - {}: |isbn |SBN |I.S.B.N. |".split("|")
SCRIPTS = ["cyrillic", "cyrillic", "kana", "han", "hangul", "greek"]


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
            f"{chance.choice(['ISSN', 'LCCN', 'ISMN', 'DOI', 'ASIN'])} {digits(4, 4)}-{digits(4, 6)}",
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


def page_style(script: str | None, fonts: Fonts, chance: Chance) -> Style:
    font = fonts.for_script(script, chance) if script else fonts.for_title(chance)
    return Style(
        font,
        width=chance.scale(0.8, 1.15),
        tracking=chance.choice([0, 0, 0.05, 0.2]),
        pitch=chance.uniform(1.3, 2.1),
        alignment=chance.choice([0, 0, 0.5]),
        weight=chance.uniform(-0.12, 0.2) * chance.odds(0.4),
        dash="\N{EN DASH}" if font.family.startswith(EUROPEAN) and chance.odds(0.4) else "-",
    )


def draw_panel(lines: list[str], cap: float, covers: Covers, chance: Chance) -> Surface:
    """The light box on a back cover, with these lines above its bars."""
    style = page_style(None, covers.fonts, chance)
    if chance.odds(0.4):
        style = Style(covers.fonts.for_machines(chance), chance.scale(0.8, 1.15), chance.uniform(-0.05, 0.2))
    style.pitch = chance.uniform(1.2, 1.7)
    text = set_text(lines, style, cap, chance)
    digits = covers.texts.digits
    code = barcode(f"9 {digits(6, 6)} {digits(6, 6)}", cap, covers, chance)
    margin = int(cap * chance.scale(0.2, 3))
    top, width = margin + len(text.cover), max(text.cover.shape[1] + 2 * margin, code.grey.shape[1])
    panel = Surface(np.full((top + len(code.grey), width), code.grey[0, 0], np.float32))
    panel.write(text, (width / 2, top - len(text.cover) / 2), 0, chance.uniform(0.03, 0.4), Kind.PAGE)
    for line in code.lines:
        line.kind = Kind.PAGE
    panel.lay(code, (width - code.grey.shape[1]) // 2, top)
    return panel


def draw_paper(size: list[int], cap: float, is_cover: bool, chance: Chance) -> Surface:
    width, height = size
    if is_cover and chance.odds(0.6):
        return Surface(artwork(height, width, chance.random(), cap * chance.scale(1, 6), chance))
    grey = chance.random() if is_cover else chance.uniform(0.6, 0.97)
    return Surface(grey + chance.noise((height, width), chance.scale(1, 30)) * chance.scale(0.003, 0.03))


def write_paragraph(
    page: Surface, lines: list[str], style: Style, place: tuple[float, float], cap: float, chance: Chance
) -> int:
    """`place` is its top left corner, unless it is centred. Gives its height."""
    (height, width), (left, top) = page.grey.shape, place
    text = set_text(lines, style, cap, chance)
    if chance.odds(0.15):  # The other side shows through.
        paint(
            page.grey, blur(text.cover[:, ::-1], 0.8) * chance.uniform(0.03, 0.15), 0, left, top + 0.7 * cap
        )
    middle = (
        left + text.cover.shape[1] / 2 if style.alignment == 0 else width / 2,
        top + len(text.cover) / 2,
    )
    ground = float(page.grey[int(np.clip(middle[1], 0, height - 1)), width // 2])
    page.write(text, middle, 0, contrasting(ground, chance), Kind.PAGE)
    return len(text.cover)


def draw_page(
    size: list[int],
    cap: float,
    covers: Covers,
    chance: Chance,
    isbn_line: Callable[[Texts, Chance], str] = isbn_line,
) -> Surface:
    texts, (width, height), is_cover = covers.texts, size, chance.odds(0.35)
    page = draw_paper(size, cap, is_cover, chance)
    script = chance.choice(SCRIPTS) if chance.odds(0.25) else None
    y, left = chance.uniform(-2, 4) * cap, chance.uniform(0, 0.3) * width
    while y < height:
        size_here = cap * chance.scale(0.85, 1.2)
        if is_cover and chance.odds(0.4):
            lines = [number_line(texts, chance)] * chance.odds(0.3)
            lines += [isbn_line(texts, chance) for _ in range(chance.randint(1, 2))]
            panel = draw_panel(lines, size_here, covers, chance)
            panel.grey = panel.grey[: height - max(0, int(y)), : width - int(left)]
            panel.forget_outside()
            page.lay(panel, int(left), max(0, int(y)))
            y = max(0, y) + len(panel.grey) + cap
            continue
        lines = [
            isbn_line(texts, chance)
            if chance.odds(0.25)
            else number_line(texts, chance)
            if chance.odds(0.2)
            else prose(int(width / cap * chance.uniform(0.3, 1.1)), script, texts, chance)
            for _ in range(chance.randint(1, 6))
        ]
        style = page_style(script, covers.fonts, chance)
        y += write_paragraph(page, lines, style, (left, y), size_here, chance) + cap * chance.scale(0.1, 12)
    if chance.odds(0.3):  # The desk, beside the page.
        page.grey[:, : int(0.8 * left) + 1] = artwork(
            height, int(0.8 * left) + 1, chance.random(), cap, chance
        )
        page.forget(lambda starts, _: list((starts[:, 0] < 0.8 * left).tolist()))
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
