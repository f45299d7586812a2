"""The characters that the reader knows, and the scripts that it only knows to be others."""

import re
import string

# One of these stands for any run of characters that are out of sight, or of another script.
HIDDEN, FOREIGN = "~", "@"
SIGNS = ".,/-():'*+=#&"
# The reader's classes, after the blank. src/text/alphabet.rs has the same list.
ALPHABET = string.digits + string.ascii_uppercase + string.ascii_lowercase + " " + SIGNS + HIDDEN + FOREIGN


def between(first: int, last: int) -> str:
    return "".join(map(chr, range(first, last + 1)))


def commonest(encoding: str, rows: range) -> str:
    """National character sets have the characters of daily use in these rows."""
    return "".join(bytes([row, cell]).decode(encoding) for row in rows for cell in range(0xA1, 0xFF, 3))


SCRIPTS = {
    "hangul": commonest("euc_kr", range(0xB0, 0xC9)),
    "han": "".join(it for it in commonest("euc_jp", range(0xB0, 0xCF)) if it.encode("gb2312", "ignore")),
    "kana": between(0x3042, 0x3093) + between(0x30A2, 0x30F3),
    "cyrillic": between(0x410, 0x44F),
    "greek": between(0x391, 0x3A1) + between(0x3A3, 0x3A9) + between(0x3B1, 0x3C9),
    "hebrew": between(0x5D0, 0x5EA),
    "arabic": between(0xFE8F, 0xFEF4),
    "thai": between(0xE01, 0xE2E),
    "devanagari": between(0x915, 0x928) + between(0x92A, 0x930) + between(0x935, 0x939),
}
# No picture tells these from Latin letters.
TWINS = dict(zip("АВЕКМНОРСТХаеорсухΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEKMHOPCTXaeopcyxABEZHIKMNOPTYXo", strict=True))


def as_read(text: str) -> str:
    """One class for each character."""
    return "".join(it if it.isascii() else TWINS.get(it, FOREIGN) for it in text)


def spelled(classes: str) -> str:
    """What the reader should say of characters with these classes."""
    known = "".join(it for it in classes if it in ALPHABET)
    return re.sub(rf"([{HIDDEN}{FOREIGN}])(\s*\1)+", r"\1", " ".join(known.split()))
