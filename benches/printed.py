"""Printed ISBNs: looks for a wrong one in generated pages, or times photos beside Tesseract."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

SETS = ["printed-covers", "printed-pages"]
# Each time is the least of so many runs.
RUNS = 3


def scan(binary: Path, *arguments: str | Path) -> list[dict[str, Any]]:
    done = subprocess.run(
        [binary, "scan", "--printed", "--json", *arguments], stdout=subprocess.PIPE, check=False
    )
    if done.returncode not in (0, 4):
        sys.exit(f"{binary} ended with {done.returncode}")
    return [json.loads(line) for line in done.stdout.splitlines()]


def tally(binary: Path, folder: Path) -> None:
    counts: Counter[str] = Counter()
    for picture in scan(binary, "--effort", "live", "--formats", "books", folder):
        truth = json.loads(Path(picture["file"]).with_suffix(".json").read_text())
        read = [it for it in picture["barcodes"] if it["symbology"] == "printed"]
        for isbn in read:
            if isbn["text"] not in truth["printed"]:
                counts["wrong"] += 1
                print(f"WRONG {picture['file']}: {isbn['as_printed']}, confidence {isbn['confidence']}")
        camera = "poor" if truth["is_poor"] else "fair"
        counts.update(pages=1, values=len(read), misprints=len(truth["misprinted"]))
        counts[camera] += len(truth["in_view"])
        counts[f"{camera} read"] += sum(it["text"] in truth["in_view"] for it in read)
    print("{pages} pages with {misprints} misprints: {wrong} wrong in {values} values".format_map(counts))
    for camera in ("fair", "poor"):
        found, whole = counts[f"{camera} read"], counts[camera]
        print(f"{camera} photos: {found} of {whole} whole ISBNs read ({found / max(whole, 1):.0%})")
    sys.exit(counts["wrong"] > 0)


def seconds(*command: str | Path) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run(command, capture_output=True, check=False, env={**os.environ, "OMP_THREAD_LIMIT": "1"})
        return time.perf_counter() - start

    return min(once() for _ in range(RUNS))


def race(binary: Path, corpus: Path) -> None:
    """Both are timed as whole commands, on one thread, from the file to the text."""
    for name in SETS:
        photos = sorted((corpus / name).glob("*.jpg"))
        ratios = [seconds(binary, "scan", "--printed", it) / seconds("tesseract", it, "-") for it in photos]
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        print(
            f"{name}: the median photo takes {statistics.median(ratios):.2f} of Tesseract's time ({spread})"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("folder", type=Path, help="pages from training/trial_pages.py, or the corpus")
    parser.add_argument("--speed", action="store_true", help="time the corpus's photos beside Tesseract")
    args = parser.parse_args()
    (race if args.speed else tally)(args.binary, args.folder)
