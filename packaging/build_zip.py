"""build_zip.py PROGRAM TARGET OUT_DIR: packs a Windows build into a zip that needs nothing else installed."""

import struct
import sys
import tomllib
import zipfile
from pathlib import Path

import licences

WINDOW_SUBSYSTEM, CONSOLE_SUBSYSTEM = 2, 3


def for_terminals(program: bytes) -> bytes:
    """The same program, marked as a console's.

    A shell waits only for such a program, and gets its exit code. It runs `barlens.com` in preference to
    `barlens.exe`, which Explorer starts without a console.
    """
    (pe_header,) = struct.unpack_from("<I", program, 0x3C)
    field = pe_header + 92
    if struct.unpack_from("<H", program, field) != (WINDOW_SUBSYSTEM,):
        sys.exit("The program would open a console beside its window.")
    return program[:field] + struct.pack("<H", CONSOLE_SUBSYSTEM) + program[field + 2 :]


def build(program: Path, target: str, out: Path) -> Path:
    checkout = licences.CHECKOUT
    version = tomllib.loads((checkout / "Cargo.toml").read_text("utf-8"))["package"]["version"]
    out.mkdir(parents=True, exist_ok=True)
    for old in out.glob("barlens-*.zip"):
        old.unlink()
    path = out / f"barlens-{version}-windows-{target.split('-')[0]}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(program, "barlens/barlens.exe")
        archive.writestr("barlens/barlens.com", for_terminals(program.read_bytes()))
        archive.writestr("barlens/licences.txt", licences.document(target))
        for page in [checkout / "README.md", *sorted((checkout / "docs").rglob("*"))]:
            archive.write(page, "barlens" / page.relative_to(checkout))
    return path


if __name__ == "__main__":
    print(build(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])))
