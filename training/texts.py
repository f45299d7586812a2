"""What labels and titles say."""

import string
from pathlib import Path

from chance import Chance
from scripts import ALPHABET, SCRIPTS, SIGNS

LOCATIONS = "REF Ref Ref. R q Q f F J JUV YA E Folio OVERSIZE Per DVD CD LP Atlas RES Docs B BIO SF M".split()
FICTION = (
    "FIC Fic F JF YA J E SF MYS B BIO PB LP ROM GN Roman Krimi TEEN EASY POE DVD CD FICTION AUDIO".split()
)
STICKERS = (
    "RESERVE|NEW|NOT FOR LOAN|{} DAY LOAN|LIBRARY USE ONLY|LARGE PRINT|{} HOURS|DO NOT REMOVE|{} Week Loan|"
    "{} hr|{} night|SHORT LOAN|Level {}|REFERENCE|MYSTERY|Overnight|{} Tage|{} jours|BOOK {}"
).split("|")
EDITIONS = (
    "SECOND EDITION|{}th ed.|Third Edition|{}TH EDITION|Volume {}|VOL. III|19{}4-1945|1{}e|200{}|{}".split(
        "|"
    )
)


class Texts:
    def __init__(self, dictionary: Path, chance: Chance) -> None:
        words = dictionary.read_text(encoding="utf-8").split()
        self.words = [word for word in words if word.isascii() and word.isalpha() and len(word) > 2]
        self.chance = chance

    def digits(self, least: int, most: int) -> str:
        chance = self.chance
        digits = chance.choices(string.digits, k=chance.randint(least, most))
        if len(digits) > 1 and chance.odds(0.12):  # CTC tends to drop one of a pair.
            at = chance.randrange(1, len(digits))
            digits[at] = digits[at - 1]
        return "".join(digits)

    def capitals(self, least: int, most: int) -> str:
        return "".join(self.chance.choices(string.ascii_uppercase, k=self.chance.randint(least, most)))

    def name(self, style: float) -> str:
        """The start of an author's name. Half are no words, so that the reader learns no spelling."""
        chance = self.chance
        length = chance.choice([2, 3, 3, 3, 3, 4, 4, 6, 8])
        name = chance.choice(self.words)[:length] if chance.odds(0.5) else self.capitals(length, length)
        name = name.upper() if style < 0.4 else name.capitalize() if style < 0.92 else name.lower()
        return name + ("." if chance.odds(0.25) else "")

    def foreign(self, script: str, least: int, most: int) -> str:
        return "".join(self.chance.choices(SCRIPTS[script], k=self.chance.randint(least, most)))

    def foreign_call_number(self, script: str) -> list[str]:
        chance = self.chance
        number = "".join(self.decimal(self.digits(2, 3), 3))
        author = self.foreign(script, 1, 3)
        if chance.odds(0.6):
            author = self.foreign(script, 1, 1) + chance.choice(["", "", "-"]) + self.digits(1, 3)
            author += self.foreign(script, 1, 1) * chance.odds(0.6)
        return [self.foreign(script, 1, 4)] * chance.odds(0.2) + [number] * chance.odds(0.9) + [author]

    def location(self) -> str:
        chance = self.chance
        if chance.odds(0.6):
            return chance.choice(LOCATIONS)
        name = self.capitals(2, 4) if chance.odds(0.5) else chance.choice(self.words)[:8].capitalize()
        return f"({name})" if chance.odds(0.3) else name

    def cutter(self) -> str:
        mark = self.capitals(1, 2).lower() if self.chance.odds(0.15) else ""
        return self.capitals(1, 1) + self.digits(1, 4) + mark

    def decimal(self, whole: str, most: int) -> list[str]:
        if self.chance.odds(0.35):
            return [whole]
        fraction = "." + self.digits(1, most)
        return [whole, fraction] if self.chance.odds(0.25) else [whole + fraction]

    def scrap(self) -> str:
        """Characters with no scheme."""
        chance = self.chance
        pool = chance.choice(
            [ALPHABET[:36], ALPHABET[:62], ALPHABET[:36] + SIGNS, ALPHABET[:10] * 3 + SIGNS, ALPHABET[:-2]]
        )
        return chance.choice(ALPHABET[:62]) + "".join(chance.choices(pool, k=chance.randint(0, 6))).strip()

    def call_number(self, scheme: float, style: float) -> list[str]:
        """The parts of a call number. Neighbours on a shelf share `scheme` and `style`, from 0 to 1."""
        chance = self.chance
        dot = "." if chance.odds(0.6) else ""
        if scheme < 0.28:  # Library of Congress, NLM
            letters = self.capitals(1, chance.choice([2, 2, 2, 3]))
            number = self.decimal(self.digits(1, 4), 3)
            parts = [letters + number[0], *number[1:]] if chance.odds(0.45) else [letters, *number]
            parts += [dot + self.cutter()] + [dot * chance.odds(0.3) + self.cutter()] * chance.odds(0.35)
            parts += [self.name(style)] * chance.odds(0.25)
        elif scheme < 0.49:  # Dewey
            parts = self.decimal(self.digits(3, 3), chance.choice([2, 3, 6]))
            author = self.cutter() if chance.odds(0.25) else self.name(style)
            title = chance.choice("/ -/") + self.capitals(1, 1) if chance.odds(0.2) else ""
            parts += [author + title]
        elif scheme < 0.58:  # CLC, RVK and running numbers
            digits = "".join(self.decimal(self.digits(1, 4), 2))
            parts = [self.capitals(1, 3) + chance.choice(["", "", " ", "-", "/"]) + digits]
            parts += [
                chance.choice([self.cutter(), self.digits(1, 6), self.capitals(2, 4) + self.digits(0, 1)])
            ]
            parts = ["/".join(parts)] if chance.odds(0.45) else parts
            parts[-1] += chance.choice(["({})", "-{}", " {}"]).format(self.digits(1, 1)) * chance.odds(0.25)
        elif scheme < 0.64:  # UDC
            main = "".join(self.decimal(self.digits(1, 3), 3))
            auxiliary = chance.choice(["({})", "({})", ":{}", "-{}", "={}", "+{}", "/{}", "'{}", "*{}"])
            parts = [main + auxiliary.format(self.digits(1, 3)) * chance.odds(0.7), self.name(style)]
        elif scheme < 0.82:  # fiction and media
            genre = chance.choice(FICTION) if chance.odds(0.5) else self.capitals(1, chance.choice([1, 1, 3]))
            parts = [genre] * chance.odds(0.85) + [self.name(style)] + [self.name(style)] * chance.odds(0.15)
        elif scheme < 0.85:  # SuDoc
            series = f"{self.digits(1, 2)}.{self.digits(1, 3)}{chance.choice([':', '/2:'])}"
            parts = [f"{self.capitals(1, 2)} {series}", f"{self.cutter()}/{self.digits(1, 4)}"]
        elif scheme < 0.89:  # a library's own
            parts = [self.capitals(1, 3) + chance.choice("/-// .") + self.capitals(1, 3), self.digits(1, 3)]
            parts += [self.capitals(1, 1).lower()] * chance.odds(0.3) + [self.name(style)]
        else:
            parts = [self.scrap() for _ in range(chance.randint(1, 4))]
        is_fiction = 0.64 <= scheme < 0.82
        if chance.odds(0.04 if is_fiction else 0.25):
            parts.append(str(chance.randint(1890, 2039)) + "b" * chance.odds(0.05))
        if chance.odds(0.07):
            parts.append(self.capitals(1, 2).lower() if chance.odds(0.7) else self.digits(1, 1))
        return parts[:6]

    def numbering(self) -> str:
        marks = ["v.", "c.", "V.", "C.", "vol. ", "pt.", "no.", "Bd. ", "cop.", "copy ", "c", "#"]
        return self.chance.choice(marks) + self.digits(1, self.chance.choice([1, 1, 2]))

    def title(self, most: int) -> list[str]:
        chance = self.chance
        if chance.odds(0.1):
            return chance.choice(EDITIONS).format(self.digits(1, 1)).split()
        case = chance.choice([str.upper, str.upper, str.capitalize, str.capitalize, str.lower])
        small = ["of", "the", "and", "in", "&", "a"]
        count = chance.randint(1, most)
        return [case(chance.choice(small if i and chance.odds(0.2) else self.words)) for i in range(count)]

    def sticker(self) -> list[str]:
        if self.chance.odds(0.35):
            return self.title(3)
        text = self.chance.choice(STICKERS).format(self.chance.choice([1, 2, 3, 4, 7, 14, 24]))
        text = self.chance.choice([text, text, text.upper(), text.lower(), text.title()])
        return text.split() if self.chance.odds(0.7) else text.rsplit(" ", 1)
