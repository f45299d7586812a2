"""Draws pages and back covers that no network has seen, with their truth. benches/printed.py reads them."""

import argparse
import json
import re
from pathlib import Path

import cv2
import numpy as np

from camera import FAIR, POOR, expose
from chance import Chance
from closeup import OVERSAMPLING, PAGE_TURNS, photograph, viewpoint
from cover import Covers
from fonts import Fonts
from page import BINDINGS, draw_page, prose
from photos import covers_of
from texts import Texts
from trial import FIRST_SEED

SIZE = (576, 320)
# Of the ISBNs. Real books have far fewer.
MISPRINTED_SHARE = 0.25
# Some of the ranges that the ISBN agency has given out: a group, and its first and last publisher.
RANGES = [
    ("0", "00", "19"), ("0", "230", "367"), ("0", "7000", "8499"), ("0", "85000", "89999"), ("1", "4000", "5499"),
    ("1", "55000", "64999"), ("1", "870000", "899999"), ("2", "01", "19"), ("3", "200", "389"), ("4", "00", "19"),
    ("5", "9000", "9099"), ("84", "200", "699"), ("88", "7000", "8499"), ("951", "0", "1"),
]  # fmt: skip


def check_digit(body: str) -> str:
    """ISO 2108: of nine digits by modulus 11, and of twelve by modulus 10."""
    if len(body) == 9:
        return "0123456789X"[sum(place * int(it) for place, it in enumerate(body, 1)) % 11]
    return str(-sum(int(it) * (3 if place % 2 else 1) for place, it in enumerate(body)) % 10)


def thirteen(number: str) -> str | None:
    """The ISBN-13 that a printed number stands for, if its check digit holds."""
    digits = re.sub("[- ]", "", number).zfill(10)
    if len(digits) not in (10, 13) or not digits[:-1].isdigit() or digits[-1] != check_digit(digits[:-1]):
        return None
    return digits if len(digits) == 13 else f"978{digits[:9]}{check_digit('978' + digits[:9])}"


def misprinted(number: str, chance: Chance) -> str:
    """With another digit, two swapped, one lost or one doubled."""
    at = chance.choice([place for place, it in enumerate(number[:-1]) if it.isdigit()])
    before, digit, after = number[:at], number[at], number[at + 1 :]
    other = chance.choice("0123456789".replace(digit, ""))
    return before + chance.choice(
        [other + after] * 5 + [after[0] + digit + after[1:], after, 2 * digit + after]
    )


class Publisher:
    """Sets ISBNs, and remembers each number with whether it was set rightly."""

    def __init__(self) -> None:
        self.numbers: dict[str, bool] = {}

    def line(self, texts: Texts, chance: Chance) -> str:
        if chance.odds(0.4):
            return prose(20, None, texts, chance)
        group, first, last = chance.choice(RANGES)
        publisher = str(chance.randint(int(first), int(last))).zfill(len(first))
        parts = [group, publisher, texts.digits(*[9 - len(group + publisher)] * 2)]
        parts = ["978", *parts] if chance.odds(0.5) else parts
        parts.append(check_digit("".join(parts)))
        length = len("".join(parts))
        word = chance.choice(["ISBN "] * 4 + ["ISBN: ", f"ISBN-{length}: ", "" if length == 13 else "ISBN "])
        if length == 10 and group == "0" and chance.odds(0.2):
            word, parts = "SBN ", parts[1:]
        number = chance.choice("---- ").join(parts) if chance.odds(0.85) else "".join(parts)
        is_right = not chance.odds(MISPRINTED_SHARE)
        number = number if is_right else misprinted(number, chance)
        self.numbers[number] = is_right
        return word + number + chance.choice(BINDINGS)


def draw(path: Path, covers: Covers, chance: Chance) -> None:
    cap, publisher = chance.scale(7.5, 18), Publisher()
    view = viewpoint(SIZE, chance.choice(PAGE_TURNS), chance)
    size = np.ceil(view.max(axis=0)).astype(int).tolist()
    scene = draw_page(size, cap * OVERSAMPLING, covers, chance, publisher.line)
    # The digits under a drawn barcode are random, and may make an ISBN.
    under_bars = [it.classes for it in scene.lines if re.fullmatch(r"9 7[89]\d{4} \d{6}", it.classes)]
    closeup = photograph(scene, view, SIZE, cap)
    is_poor = chance.odds(0.3)
    cv2.imwrite(str(path), expose(closeup.pixels, cap, POOR if is_poor else FAIR, chance).astype(np.uint8))
    whole = [it.classes for it in closeup.lines if not it.before]
    # Where a doubled first digit is out of sight, the picture shows the right ISBN.
    misprints = [number for number, is_right in publisher.numbers.items() if not is_right]
    cut = [it[1:] for it in misprints if it[0] == it[1] and not any(it in line for line in whole)]
    facts = {
        "printed": [isbn for number in [*publisher.numbers, *cut, *under_bars] if (isbn := thirteen(number))],
        "in_view": [
            thirteen(number)
            for number, is_right in publisher.numbers.items()
            if is_right and any(number in line for line in whole)
        ],
        "misprinted": misprints,
        "is_poor": is_poor,
    }
    path.with_suffix(".json").write_text(json.dumps(facts))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", type=Path, help="Debian's fonts and word list, unpacked")
    parser.add_argument("out", type=Path, help="the folder that gets the pictures")
    parser.add_argument("seed", type=int)
    parser.add_argument("pages", type=int)
    args = parser.parse_args()
    cv2.setNumThreads(0)
    args.out.mkdir(parents=True, exist_ok=True)
    chance = Chance(2 * FIRST_SEED + args.seed)
    covers = covers_of(args.packages, Fonts(args.packages), chance)
    for number in range(args.pages):
        draw(args.out / f"{number}.pgm", covers, chance)


if __name__ == "__main__":
    main()
