"""speed.py SHARED: prints the table of speeds in docs/measurements.md. `make speed` runs it.

Each figure is the median of several rounds, and in each round barlens and its peer take turns on one core.
"""

import csv
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
import zxingcpp
from PIL import Image, ImageOps

CHECKOUT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", CHECKOUT / "target"))
CARGO = os.environ.get("CARGO", "cargo")
PROGRAM = TARGET / "release/barlens"
# The release whose live pipeline is the peer of today's.
RELEASE = "b988b88"
# How its window converts a frame.
RELEASED_PREVIEW = """
    let rgba = frame.preview(SHOWN_WIDTH).unwrap();
    ColorImage::from_rgba_premultiplied([rgba.width() as usize, rgba.height() as usize], &rgba)
"""
ROUNDS = 7
# The rounds of the benchmarks, which are longer, and the seconds of film in each.
LONG_ROUNDS = 3
FILM_SECONDS = 8
# Each set with the aim for its median. The aim for each 95th percentile is the same.
MEDIAN_AIMS = {"sim-webcam": 0.11, "sim-empty": 0.11, "sim-shelves": 0.3, "blurred": 0.35, "sheet": 0.5}
TAIL_AIM = 0.7
CPU_AIMS = {"still desk": 0.4, "books passing": 0.7}
LINEAR = ["EAN13", "EAN8", "UPCA", "UPCE", "Code39Std", "Code93", "Code128", "Codabar", "ITF", "Telepen"]


def output(*command: str | Path, folder: Path = CHECKOUT) -> str:
    """Both barlens and zbarimg exit with 4 if a picture holds nothing."""
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 4):
        sys.exit(f"{command[0]} failed:\n{done.stderr}")
    return done.stdout


def build(folder: Path, *arguments: str) -> dict[str, Path]:
    """The programs that a cargo command made, by name."""
    lines = output(CARGO, *arguments, "--locked", "--message-format=json", folder=folder).splitlines()
    built = [message for message in map(json.loads, lines) if message.get("executable")]
    return {message["target"]["name"]: Path(message["executable"]) for message in built}


def build_released_benchmark() -> Path:
    """Today's benchmark on that release. As a program, it needs none of the dependencies of its tests."""
    tree = TARGET / RELEASE
    if not tree.exists():
        archive = TARGET / f"{RELEASE}.tar"
        output("git", "archive", "--output", archive, RELEASE)
        shutil.unpack_archive(archive, tree)
        (tree / "src/bin").mkdir()
    source = (CHECKOUT / "benches/live.rs").read_text()
    source = re.sub(r"(?ms)(^fn for_the_window[^\n]*).*?^}", rf"\1{RELEASED_PREVIEW}}}", source)
    # It reads no printed ISBNs.
    source = source.replace("printed: has_window,", "")
    (tree / "src/bin/released.rs").write_text(source)
    return build(tree, "build", "--release", "--features=internals", "--bin=released")["released"]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def load(path: Path) -> Any:
    return numpy.array(ImageOps.exif_transpose(Image.open(path)).convert("L"))


def pictures(folder: Path) -> tuple[list[Path], dict[str, Any]]:
    """A set's pictures, and the options with which zxing-cpp reads its add-ons, if it has any."""
    with open(folder / "truth.tsv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    has_addons = any(row["addon"] for row in rows)
    options = {"ean_add_on_symbol": zxingcpp.EanAddOnSymbol.Read} if has_addons else {}
    return sorted({folder / row["file"] for row in rows}), options


def print_row(work: str, peer: str, aim: float, ratios: list[float]) -> None:
    figure = f"{statistics.median(ratios):.2f} ({min(ratios):.2f}–{max(ratios):.2f})"
    print(f"| {work} | {peer} | {aim} | {figure} |", flush=True)


def whole_commands(folder: Path) -> None:
    files, options = pictures(folder)

    def scan(*flags: str) -> float:
        return seconds(lambda: output(PROGRAM, "scan", "--threads", "1", *flags, *files))

    def zxing() -> object:
        return [zxingcpp.read_barcodes(load(file), **options) for file in files]

    ratios = [scan() / seconds(lambda: output("zbarimg", "-q", "--nodbus", *files)) for _ in range(ROUNDS)]
    print_row(f"`scan --threads 1` on {folder.name}, whole command", "`zbarimg -q`", 0.5, ratios)
    ratios = [scan("--effort", "live", "--formats", "all") / seconds(zxing) for _ in range(ROUNDS)]
    print_row("the same with `--effort live --formats all`", "zxing-cpp, loading included", 0.5, ratios)


def live_frames(folder: Path) -> None:
    files, options = pictures(folder)
    options["formats"] = [getattr(zxingcpp.BarcodeFormat, name) for name in LINEAR]

    def zxing_millis(file: Path) -> float:
        grey = load(file)
        return 1000 * seconds(lambda: zxingcpp.read_barcodes(grey, **options))

    medians, tails = [], []
    for _ in range(ROUNDS):
        lines = output(PROGRAM, "scan", "--json", "--threads", "1", "--effort", "live", *files).splitlines()
        own, peer = sorted(json.loads(line)["millis"] for line in lines), sorted(map(zxing_millis, files))
        middle, tail = len(files) // 2, len(files) * 95 // 100
        medians.append(own[middle] / peer[middle])
        tails.append(own[tail] / peer[tail])
    print_row(f"live, {folder.name}: median", "zxing-cpp", MEDIAN_AIMS[folder.name], medians)
    print_row(f"live, {folder.name}: 95th percentile", "zxing-cpp", TAIL_AIM, tails)


def figure(pattern: str, text: str) -> float:
    found = re.search(pattern, text)
    if not found:
        sys.exit(f"A benchmark printed nothing like {pattern}:\n{text}")
    return float(found[1].replace(",", ""))


def pipeline(benchmark: Path, released: Path) -> None:
    rounds = [
        [output(program, str(FILM_SECONDS), "previewed") for program in (benchmark, released)]
        for _ in range(LONG_ROUNDS)
    ]
    for scene, aim in CPU_AIMS.items():
        load = rf"\| 1080p \| {scene} \| yes \|.* ([\d.]+)%"
        ratios = [figure(load, own) / figure(load, peer) for own, peer in rounds]
        print_row(f"CPU with the preview, 1080p MJPEG: {scene}", f"release {RELEASE}", aim, ratios)


def growth(benchmark: Path) -> None:
    ratios = []
    for _ in range(LONG_ROUNDS):
        text = output(benchmark, "--bench", "--output-format=bencher", "growth/(1|24) MP, live")
        small, large = (figure(rf"/{size} MP, live \.\.\. bench: +([\d,]+)", text) for size in (1, 24))
        ratios.append(large / 24 / small)
    print_row("live, time per pixel at 24 MP", "at 1 MP", 1.1, ratios)


def main(shared: Path) -> None:
    corpus = shared / "corpus"
    if not corpus.is_dir():
        sys.exit(f"There is no corpus in {shared}. Name its place with `make speed SHARED=DIR`.")
    released = build_released_benchmark()
    benchmarks = build(CHECKOUT, "bench", "--no-run", "--bench=live", "--bench=stages")
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("| work | peer | aim | ratio: median (range) |\n| --- | --- | ---: | ---: |")
    whole_commands(corpus / "sim-webcam")
    for name in MEDIAN_AIMS:
        live_frames(corpus / name)
    pipeline(benchmarks["live"], released)
    growth(benchmarks["stages"])
    scores = output(sys.executable, shared / "tools/score", "--json", "--bin", PROGRAM, corpus / "matrix")
    counts = json.loads(scores)["matrix"]["barlens"]
    print("\nmatrix: {read} of {required} read, {wrong} wrong".format(**counts))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
