"""Lines of text as a printer, a typewriter, a stamp or a pen makes them."""

from dataclasses import dataclass

import cv2
import numpy as np

from chance import Chance, Picture, blur, resize
from fonts import ABOVE, CAP, CAPITALS_ONLY, HEIGHT, Face, Glyph, glyph
from scripts import as_read

# The reader gives the plain letter for these.
ACCENTS = {"a": "áàäå", "e": "éèë", "o": "óöø", "u": "üú", "n": "ñ", "c": "ç", "A": "ÄÅ", "O": "Ö", "U": "Ü"}
BORDER = 6


@dataclass
class Style:
    font: Face
    # Times the font's own width.
    width: float = 1
    # In capitals' heights: extra room between characters, and from one baseline to the next.
    tracking: float = 0
    pitch: float = 1.5
    # 0 is flush left, 0.5 centred.
    alignment: float = 0
    # Above 0 the ink spreads, below 0 it thins.
    weight: float = 0
    is_typed: bool = False
    # Pins to a capital's height, for a dot-matrix printer.
    pins: int = 0
    is_handwritten: bool = False
    # Where the last line stands, if not as the others do.
    last_alignment: float | None = None
    # In capitals' heights: extra room between words.
    word_gap: float = 0
    # What is printed for a hyphen.
    dash: str = "-"

    @staticmethod
    def of_hand(font: Face, chance: Chance) -> "Style":
        return Style(
            font,
            width=chance.scale(0.75, 1.35),
            tracking=chance.uniform(-0.06, 0.15),
            pitch=chance.uniform(1.15, 1.8),
            alignment=chance.choice([0, 0.3, 0.5]),
            weight=chance.uniform(-0.1, 0.25),
            is_handwritten=True,
        )

    @staticmethod
    def of_label(font: Face, chance: Chance) -> "Style":
        return Style(
            font,
            width=chance.scale(0.58, 1.4) if chance.odds(0.45) else 1,
            tracking=chance.uniform(-0.05, 0.25) if chance.odds(0.35) else 0,
            pitch=chance.triangular(1.18, 2.3, 1.5),
            alignment=chance.choice([0, 0, 0.5]),
            weight=chance.uniform(-0.15, 0.3) if chance.odds(0.4) else 0,
            is_typed=chance.odds(0.15),
            pins=chance.choice([7, 9, 9, 12, 14]) if chance.odds(0.06) else 0,
            word_gap=chance.uniform(0.2, 1.1) * chance.odds(0.2),
        )


@dataclass
class SetLine:
    text: str
    # Where each character's ink starts and ends, and where the capitals' tops are.
    spans: Picture
    top: float


@dataclass
class Lettering:
    cover: Picture
    lines: list[SetLine]
    cap: float


def set_text(texts: list[str], style: Style, cap: float, chance: Chance) -> Lettering:
    """The lines under one another, with capitals `cap` pixels high."""
    rows = []
    if style.font.family.startswith(CAPITALS_ONLY):
        texts = [text.upper() for text in texts]
    for text in texts:
        shown = [chance.choice(ACCENTS[c]) if c in ACCENTS and chance.odds(0.02) else c for c in text]
        glyphs = [glyph(style.font.path, style.dash if it == "-" else it) for it in shown]
        if style.is_handwritten:
            glyphs = [unsteady(each, letter, chance) for each, letter in zip(glyphs, text, strict=True)]
        pen, spans = 0.0, []
        for each, character in zip(glyphs, text, strict=True):
            spans.append((round(pen) + each.bearing, round(pen) + each.bearing + each.cover.shape[1]))
            pen += each.advance + (style.tracking + style.word_gap * (character == " ")) * CAP
        rows.append((glyphs, np.array(spans) - np.min(spans)))
    widest = max(int(spans.max()) for _, spans in rows)
    sheet = np.zeros(
        (HEIGHT + round(style.pitch * CAP * (len(texts) - 1)) + 4, widest + 3 * BORDER), np.uint8
    )
    tops = []
    for row, (glyphs, spans) in enumerate(rows):
        alignment = style.alignment
        if row == len(rows) - 1 and style.last_alignment is not None:
            alignment = style.last_alignment
        is_loose = style.is_typed or style.is_handwritten
        spans += BORDER + round((widest - spans.max()) * alignment) + chance.randrange(BORDER) * is_loose
        tops.append(2 + round(row * style.pitch * CAP))
        for each, (left, right) in zip(glyphs, spans.tolist(), strict=True):
            top, cover = tops[-1], each.cover
            if style.is_typed:
                top, cover = top + chance.randint(-1, 1), (cover * chance.uniform(0.6, 1)).astype(np.uint8)
            place = sheet[top : top + HEIGHT, left:right]
            np.maximum(place, cover, out=place)
    ink = sheet.astype(np.float32) / np.float32(255)
    if style.weight:
        soft = blur(ink, 1.3)
        spread = np.clip((soft - 0.45 + style.weight) * 3.5 + 0.5, 0, 1) * (soft > 0.03)
        ink = spread if style.weight > 0 else np.maximum(spread, ink * 0.55)
    if style.pins:
        ink = in_dots(ink, CAP / style.pins, chance)
    scaled = resize(ink, ink.shape[1] * style.width * cap / CAP, ink.shape[0] * cap / CAP)
    across, down = scaled.shape[1] / ink.shape[1], scaled.shape[0] / ink.shape[0]
    lines = [
        SetLine(as_read(text), (spans * across).astype(np.float32), (top + ABOVE) * down)
        for text, (_, spans), top in zip(texts, rows, tops, strict=True)
    ]
    return Lettering(scaled, lines, CAP * down)


def unsteady(letter: Glyph, character: str, chance: Chance) -> Glyph:
    """No two letters by hand are alike, and a point often floats."""
    across, down, slant = chance.scale(0.82, 1.2), chance.scale(0.88, 1.12), chance.gauss(-0.05, 0.1)
    lift = chance.gauss(0, 1.2) + (chance.uniform(0, CAP / 2) if character == "." else 0)
    middle, room = ABOVE + CAP / 2, abs(slant) * CAP / 2
    matrix = np.array([[across, slant, room - slant * middle], [0, down, middle * (1 - down) - lift]])
    cover = cv2.warpAffine(letter.cover, matrix, (int(letter.cover.shape[1] * across + 2 * room) + 1, HEIGHT))
    advance = letter.advance * across + chance.gauss(0, 1.2)
    return Glyph(np.asarray(cover, np.uint8), round(letter.bearing - room), advance)


def in_dots(ink: Picture, pitch: float, chance: Chance) -> Picture:
    height, width = ink.shape
    coarse = resize(ink, width / (pitch * chance.choice([0.5, 0.7, 1])), height / pitch)
    struck = np.clip((coarse - 0.2) * 6, 0, 1)
    ripple = np.abs(np.sin(np.pi * (np.arange(height) + 0.5) * len(coarse) / height)).astype(np.float32)
    depth = chance.uniform(0, 0.8)
    return np.asarray(
        resize(struck, width, height, cv2.INTER_NEAREST) * (1 - depth + depth * ripple[:, None])
    )
