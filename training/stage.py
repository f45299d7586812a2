"""Paints flat faces in perspective, from the back to the front, and notes whose they are."""

import math

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from chance import Chance, Picture, resize

Vector = NDArray[np.float64]


class Stage:
    def __init__(
        self, size: tuple[int, int], scale: float, target: float, oversampling: float, chance: Chance
    ) -> None:
        """The camera looks at the height `target` of the shelves' front, where a millimetre is `scale` pixels."""
        self.size, self.oversampling, self.chance = size, oversampling, chance
        self.scale = scale * oversampling
        self.distance = max(170, max(size) / scale * chance.uniform(0.75, 1.8))
        yaw, pitch = (
            chance.gauss(0, 0.07) if chance.odds(0.7) else chance.uniform(-0.4, 0.4) for _ in range(2)
        )
        roll = chance.gauss(0, 0.025) if chance.odds(0.85) else chance.uniform(-0.25, 0.25)
        self.turn = np.asarray(cv2.Rodrigues(np.array([pitch, yaw, roll]))[0], np.float64)
        self.eye = np.array([0, target, 0]) - self.turn[2] * self.distance
        shape = (round(size[1] * oversampling), round(size[0] * oversampling))
        self.grey: Picture = np.zeros(shape, np.float32)
        self.owners = np.zeros(size[::-1], np.uint16)

    def project(self, points: Vector) -> Picture:
        """In the finished picture's pixels."""
        seen = (points - self.eye) @ self.turn.T
        focal = self.distance * self.scale / self.oversampling
        flat = seen[:, :2] * focal / np.maximum(seen[:, 2:], 0.1 * self.distance)
        return np.asarray(flat + np.array(self.size) / 2, np.float32)

    def shows(self, corners: Picture, margin: float) -> bool:
        """Whether something is in the picture, or within so many millimetres to its left or right."""
        (left, top), (right, bottom) = corners.min(axis=0), corners.max(axis=0)
        reach = margin * self.scale / self.oversampling
        return bool(right > -reach and left < self.size[0] + reach and bottom > 0 and top < self.size[1])

    def plain(self, tone: float) -> Picture:
        """Paint, steel or wood."""
        grain = self.chance.noise((48, 48), self.chance.scale(1, 24), 24) * self.chance.scale(0.005, 0.08)
        return np.asarray(tone * (1 + grain), np.float32)

    def fill(self, texture: Picture) -> None:
        height, width = self.grey.shape
        self.grey = resize(texture, width, height, cv2.INTER_LINEAR)

    def face(
        self, texture: Picture, origin: Vector, across: ArrayLike, down: ArrayLike, owner: int = 0
    ) -> None:
        corners = self.project(origin + np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) @ np.array([across, down]))
        fine = corners * self.oversampling
        (left, top), (right, bottom) = fine.min(axis=0).tolist(), fine.max(axis=0).tolist()
        x, y = max(0, math.floor(left)), max(0, math.floor(top))
        part = self.grey[y : max(y, math.ceil(bottom)), x : max(x, math.ceil(right))]
        if part.size == 0 or abs(cv2.contourArea(fine)) < 2:
            return
        reduction = float(np.linalg.norm(fine[3] - fine[0])) / len(texture)
        if owner and reduction < 0.7:
            texture = resize(texture, texture.shape[1] * reduction, len(texture) * reduction)
        height, width = texture.shape
        square = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
        local = fine - np.array([x + 0.5, y + 0.5], np.float32)
        matrix = cv2.getPerspectiveTransform(square - 0.5, local)
        texture = np.asarray(texture, np.float32)
        warped = cv2.warpPerspective(texture, matrix, part.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
        inside = np.zeros(part.shape, np.uint8)
        cv2.fillConvexPoly(inside, np.round(local * 16).astype(np.int32), 1, shift=4)
        cv2.copyTo(warped, inside, part)
        self.mark(corners, owner)

    def mark(self, corners: Picture, owner: int) -> None:
        cv2.fillConvexPoly(self.owners, np.round((corners - 0.5) * 16).astype(np.int32), owner, shift=4)

    def block_an_edge(self) -> None:
        """Something near the camera, or the end of the bay."""
        share, tone, turns = (
            self.chance.uniform(0.03, 0.4),
            self.chance.scale(0.02, 0.8),
            self.chance.randint(1, 3),
        )
        for picture, value in ((self.grey, tone), (self.owners, 0)):
            turned = np.rot90(picture, turns)
            turned[: round(share * len(turned) / (2 if turns == 2 else 1))] = value

    def finish(self) -> tuple[Picture, NDArray[np.uint16]]:
        return resize(self.grey, *self.size), self.owners
