"""The training set: generated scenes, kept on disk in rolls. A camera's faults are added at each use."""

import fcntl
import pickle
from collections.abc import Callable
from pathlib import Path

from bay import Bay, Library, draw_bay, draw_desk
from chance import Chance
from closeup import Closeup, draw_closeup
from cover import Covers
from fonts import Fonts
from texts import Texts

PER_ROLL = 500
CLOSEUP_ROLLS, BAY_ROLLS = 100, 28
BAY_SIZE = (320, 256)
# Pictures of one library.
VISITS = 5


def covers_of(packages: Path, fonts: Fonts, chance: Chance) -> Covers:
    return Covers(Texts(packages / "usr/share/dict/american-english", chance), fonts)


def draw_closeups(covers: Covers, chance: Chance) -> list[Closeup]:
    return [draw_closeup(covers, chance) for _ in range(PER_ROLL)]


def draw_bays(covers: Covers, chance: Chance) -> list[Bay]:
    """A book is about seven capitals thick. Most have the sizes that the network answers for."""
    bays = [draw_desk(covers, BAY_SIZE, chance) for _ in range(PER_ROLL // 16)]
    while len(bays) < PER_ROLL:
        kind = chance.random()
        cap = chance.scale(*((1.8, 5.5) if kind < 0.84 else (0.9, 1.8) if kind < 0.91 else (5.5, 14)))
        library = Library.any(covers, 1.5 * cap, 24, chance)
        bays += [
            draw_bay(library, BAY_SIZE, cap * chance.scale(0.8, 1.2), 1.5, chance) for _ in range(VISITS)
        ]
    return bays


class Photos:
    def __init__(self, folder: Path, packages: Path) -> None:
        """`packages` holds Debian's fonts and word list, unpacked."""
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.packages, self.fonts = folder, packages, Fonts(packages)

    def closeups(self, number: int) -> list[Closeup]:
        return self.roll(number, draw_closeups)

    def bays(self, number: int) -> list[Bay]:
        return self.roll(100_000 + number, draw_bays)

    def roll[T](self, seed: int, draw: Callable[[Covers, Chance], list[T]]) -> list[T]:
        """Whichever training asks first draws the roll, and the others wait."""
        path = self.folder / f"{seed}.pickle"
        with path.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not path.exists():
                chance = Chance(seed)
                scenes = draw(covers_of(self.packages, self.fonts, chance), chance)
                path.with_suffix(".part").write_bytes(pickle.dumps(scenes))
                path.with_suffix(".part").rename(path)
        roll: list[T] = pickle.loads(path.read_bytes())
        return roll
