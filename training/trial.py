"""Draws photos of shelves that no network has seen, with their truth and shelf lists. benches/spine_labels reads them."""

import argparse
import json
import string
from pathlib import Path

import cv2
import numpy as np

from bay import ON_LABEL, Bay, Library, Placed, draw_bay
from camera import FAIR, expose
from chance import Chance
from fonts import Fonts
from photos import covers_of
from scripts import as_read

SIZE = (1280, 448)
# The seeds of training stay below this.
FIRST_SEED = 10_000_000
LEFT_OUT_SHARE = 0.1
# Entries of the same library's books that are not in the picture.
OTHERS = 60
# Each group's characters are easily taken for one another.
CONFUSABLE = "38 56 68 09 17 49 06 27 35 89 EF OQD CG UV MN HN PR BR KX ce ao hb nm uv il tf rn gq".split()


def near(entry: str, chance: Chance) -> str:
    """One character away, and half the time by one that looks like it."""
    # A Cyrillic letter may be a Latin one to the eye, and no list has both.
    at = chance.choice([i for i, it in enumerate(entry) if it.isalnum() and it.isascii()] or [0])
    old = entry[at]
    pool = (
        string.digits
        if old.isdigit()
        else string.ascii_uppercase
        if old.isupper()
        else string.ascii_lowercase
    )
    alike = "".join(group for group in CONFUSABLE if old in group)
    pool = (alike if alike and chance.odds(0.5) else pool).replace(old, "")
    return entry[:at] + chance.choice(pool) + entry[at + 1 :]


def relatives(parts: list[str], library: Library, chance: Chance) -> list[str]:
    """Entries that a book may be taken for: near neighbours, and longer and shorter ones."""
    texts, entry = library.covers.texts, " ".join(parts)
    longer = [
        f"{entry} {chance.randint(1900, 2030)}",
        f"{entry} {texts.cutter()}",
        entry + texts.digits(1, 1),
    ]
    shorter = [" ".join(parts[:-1]), entry[:-1]]
    return [
        *(near(entry, chance) for _ in range(3)),
        *(it for it in longer if chance.odds(0.2)),
        *(it for it in shorter if chance.odds(0.25)),
    ]


def shelf_list(bay: Bay, library: Library, chance: Chance) -> list[str]:
    habits, texts = library.habits, library.covers.texts
    shelved = {" ".join(it.wording.call_number): it.wording.call_number for it in bay.books if it.wording}
    entries = [" ".join(habits.wording(False, texts, chance).call_number) for _ in range(OTHERS)]
    entries += [entry for parts in shelved.values() for entry in relatives(parts, library, chance)]
    return [it for it in entries if it not in shelved] + [
        it for it in shelved if not chance.odds(LEFT_OUT_SHARE)
    ]


def truth(book: Placed, number: int, bay: Bay) -> dict[str, object]:
    is_in_view = False
    if (
        book.label is not None
        and book.label.min() > book.cap
        and (book.label.max(axis=0) + book.cap < SIZE).all()
    ):
        area = cv2.contourArea(book.label)
        left, top, width, height = cv2.boundingRect(book.label)
        is_in_view = (
            np.sum(bay.owners[top : top + height, left : left + width] == number + ON_LABEL) > 0.95 * area
        )
    wording = book.wording
    return {
        "outline": book.corners.tolist(),
        "label": None if book.label is None else book.label.tolist(),
        "printed": " ".join(wording.parts) if wording else "",
        "call_number": " ".join(wording.call_number) if wording else "",
        "is_latin": wording is not None and as_read(" ".join(wording.parts)) == " ".join(wording.parts),
        "is_whole": bool(book.is_whole and is_in_view),
        "is_in_view": bool(is_in_view),
        "is_pamphlet": book.is_pamphlet,
        "row": book.row,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", type=Path, help="Debian's fonts and word list, unpacked")
    parser.add_argument("out", type=Path, help="the folder that gets the photos")
    parser.add_argument("seed", type=int)
    parser.add_argument("photos", type=int)
    args = parser.parse_args()
    cv2.setNumThreads(0)
    args.out.mkdir(parents=True, exist_ok=True)
    chance = Chance(FIRST_SEED + args.seed)
    covers = covers_of(args.packages, Fonts(args.packages), chance)
    for number in range(args.photos):
        cap = chance.scale(8, 15)
        library = Library.any(covers, 1.2 * cap, 1000, chance)
        bay = draw_bay(library, SIZE, cap, 1.2, chance)
        grey = expose(bay.pixels, cap, FAIR, chance)
        cv2.imwrite(str(args.out / f"{number}.png"), grey.astype(np.uint8))
        books = [truth(book, place + 1, bay) for place, book in enumerate(bay.books)]
        facts = {"books": books, "list": shelf_list(bay, library, chance)}
        (args.out / f"{number}.json").write_text(json.dumps(facts))


if __name__ == "__main__":
    main()
