"""licences.py TARGET: prints the licences of barlens, and of all that a build for that Rust target holds.

The list comes from cargo and from the crates' own files, so a new dependency needs no change here.
"""

import json
import os
import re
import struct
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

CHECKOUT = Path(__file__).resolve().parent.parent
LICENCE_NAME = re.compile(r"licen[cs]e|copying|copyright|notice|^[ou]fl\b", re.IGNORECASE)
NOT_BUILT = {"benches", "examples", "fuzz", "test", "test_resources", "tests"}
FONT_ENDINGS = {".otf", ".ttf"}
RULE = "=" * 79


def cargo(*arguments: str) -> str:
    command = [os.environ.get("CARGO", "cargo"), *arguments, "--locked"]
    return subprocess.check_output(command, cwd=CHECKOUT, encoding="utf-8")


def linked_crates(target: str) -> list[dict[str, Any]]:
    """Only `cargo tree` leaves out what tests, build scripts and unused features need."""
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]
    return [it for it in packages if it["source"] and (it["name"], "v" + it["version"]) in linked]


def font_notice(font: Path) -> str:
    """The copyright and licence that an OpenType font states in its own table of names."""
    wanted = {0: "Copyright", 13: "Licence", 14: "Licence's address"}
    data = font.read_bytes()
    (table_count,) = struct.unpack_from(">H", data, 4)
    tables = dict(struct.unpack_from(">4s4xI4x", data, 12 + 16 * n) for n in range(table_count))
    count, strings = struct.unpack_from(">2xHH", data, tables[b"name"])
    found = {}
    for n in range(count):
        platform, name, length, offset = struct.unpack_from(">H4xHHH", data, tables[b"name"] + 6 + 12 * n)
        start = tables[b"name"] + strings + offset
        if name in wanted:
            text = data[start : start + length].decode("mac_roman" if platform == 1 else "utf-16-be")
            found[name] = f"{wanted[name]}: {text}"
    return "\n".join([f"The font {font.name}", *found.values()])


def notices(folder: Path) -> Iterator[tuple[Path, str]]:
    """Each licence file below a folder, each font's own notice, and any text that stands beside a font."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    files = [path for path in files if not NOT_BUILT.intersection(path.relative_to(folder).parts)]
    font_folders = {path.parent for path in files if path.suffix in FONT_ENDINGS}
    for path in files:
        is_licence = LICENCE_NAME.search(path.name) and path.suffix not in {".rs", ".py", ".toml"}
        if path.suffix in FONT_ENDINGS:
            yield path.relative_to(folder), font_notice(path)
        elif is_licence or (path.suffix == ".txt" and path.parent in font_folders):
            yield path.relative_to(folder), path.read_text(encoding="utf-8", errors="replace")


def document(target: str) -> str:
    lines = [
        "barlens is licensed under MIT or Apache-2.0, as you choose, and so is Rust's standard library in it."
    ]
    lines += ["It also holds these crates. The source of each is published under its name and version.", ""]
    found = [
        (f"barlens: {path.name}", path.read_text("utf-8")) for path in sorted(CHECKOUT.glob("LICENSE-*"))
    ]
    found += [(f"barlens: assets/{path.as_posix()}", text) for path, text in notices(CHECKOUT / "assets")]
    for crate in linked_crates(target):
        name = f"{crate['name']} {crate['version']}"
        own = [
            (f"{name}: {path.as_posix()}", text)
            for path, text in notices(Path(crate["manifest_path"]).parent)
        ]
        if not own and not crate["license"]:
            sys.exit(f"{name} states no licence, so it cannot be shipped.")
        # A crate that comes with no licence file is credited here.
        authors = "" if own or not crate["authors"] else ", by " + ", ".join(crate["authors"])
        lines.append(f"{name}: {crate['license'] or 'see its file'}{authors}")
        found += own

    same_words = defaultdict(list)
    for source, text in found:
        same_words[tuple(text.split())].append((source, text))
    for copies in same_words.values():
        lines += ["", RULE, *(source for source, _ in copies), RULE, copies[0][1].strip("\n")]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(document(sys.argv[1]).encode())
