"""The network that makes maps of a picture, for books and for lines alike. src/text/network/unet.rs runs it."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from chance import Picture
from layers import Convolution

# Pixels to a cell of the maps.
CELL = 4
# Angles and logarithms are small numbers, so the maps hold them times this.
GAIN = 4

# A picture, its right maps, and how much each of their values counts.
Example = tuple[Picture, Picture, Picture]


class UNet(nn.Module):
    """Has features at four sizes, from a quarter of the picture's down. Its first maps are log-odds."""

    def __init__(self, odds: int) -> None:
        super().__init__()
        self.odds, halve = odds, (2, 2)
        self.down = nn.ModuleList(
            [
                nn.Sequential(Convolution(1, 16, (4, 4), halve), Convolution(16, 32, stride=halve)),
                nn.Sequential(Convolution(32, 48, stride=halve), Convolution(48, 48)),
                nn.Sequential(Convolution(48, 64, stride=halve), Convolution(64, 64)),
                nn.Sequential(Convolution(64, 80, stride=halve), Convolution(80, 80, dilation=(1, 2))),
            ]
        )
        self.up = nn.ModuleList(
            [
                nn.Sequential(Convolution(80, 80, dilation=(2, 1)), Convolution(80, 64, (1, 1))),
                nn.Sequential(Convolution(64, 64), Convolution(64, 4 * 48, (1, 1))),
                nn.Sequential(Convolution(48, 48), Convolution(48, 4 * 32, (1, 1))),
            ]
        )
        self.head = nn.Sequential(Convolution(32, 32, (1, 1)), Convolution(32, 16, (1, 1), is_last=True))
        # Most cells hold nothing.
        nn.init.constant_(list(self.head.parameters())[-1][:odds], -2.5)

    def forward(self, maps: Tensor) -> Tensor:
        finer = []
        for step in self.down:
            maps = step(maps)
            finer.append(maps)
        for step, features in zip(self.up, finer[-2::-1], strict=True):
            maps = step(maps)
            is_shuffle = maps.shape[1] > features.shape[1]
            enlarged = (
                functional.pixel_shuffle(maps, 2)
                if is_shuffle
                else functional.interpolate(maps, scale_factor=2)
            )
            maps = features + enlarged
        maps = self.head(maps)
        return maps

    def loss(self, examples: list[Example]) -> Tensor:
        device = next(self.parameters()).device
        parts = zip(*examples, strict=True)
        pictures, wanted, weights = (torch.from_numpy(np.stack(part)).to(device) for part in parts)
        pictures = (pictures[:, None] / 127.5 - 1).contiguous(memory_format=torch.channels_last)
        maps, odds = self(pictures)[:, : wanted.shape[1]].contiguous(), self.odds
        errors = functional.binary_cross_entropy_with_logits(
            maps[:, :odds], wanted[:, :odds], reduction="none"
        )
        distances = functional.smooth_l1_loss(maps[:, odds:], wanted[:, odds:], reduction="none", beta=0.1)
        return (torch.cat([errors, 0.5 * distances], 1) * weights).sum() / (100 * len(maps))


def cell_centres(left: int, top: int, width: int, height: int) -> tuple[Picture, Picture]:
    x = left + (np.arange(width // CELL, dtype=np.float32)[None, :] + 0.5) * CELL
    y = top + (np.arange(height // CELL, dtype=np.float32)[:, None] + 0.5) * CELL
    return x, y
