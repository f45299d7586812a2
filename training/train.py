"""Trains one of the three networks, on one core or on a GPU. It goes on where an interrupted run stopped."""

import argparse
import time
from pathlib import Path

import cv2
import torch

import layers
from finder import Finder
from locator import Locator
from muon import Muon
from photos import Photos
from reader import Reader

MUON_RATE, ADAM_RATE = 0.009, 0.003
WARM_UP_STEPS = 60
NETWORKS: dict[str, type[Finder | Locator | Reader]] = {
    "finder": Finder,
    "locator": Locator,
    "reader": Reader,
}


def train(network: Finder | Locator | Reader, photos: Photos, checkpoint: Path, out: Path) -> None:
    # The first and the last layer, and the gains and biases, are Adam's.
    kernels = [it for it in network.parameters() if it.dim() == 4][1:-1]
    muon = Muon(list(kernels))
    adam = torch.optim.Adam([it for it in network.parameters() if all(it is not other for other in kernels)])
    first = 0
    if checkpoint.exists():
        first, weights, muon.velocities, moments = torch.load(checkpoint)
        network.load_state_dict(weights)
        adam.load_state_dict(moments)
    for turn in range(first, network.ROUNDS):
        pace = min(1, (network.ROUNDS - turn - 0.5) / (0.8 * network.ROUNDS))
        losses = []
        for step, loss in enumerate(network.losses(photos, turn, network.ROUNDS)):
            warmth = min(1, (step + 1) / WARM_UP_STEPS) if turn == 0 else 1
            network.zero_grad()
            torch.autograd.backward(loss)
            torch.nn.utils.clip_grad_norm_(network.parameters(), 10)
            muon.step(MUON_RATE * pace * warmth)
            adam.param_groups[0]["lr"] = ADAM_RATE * pace * warmth
            adam.step()
            losses.append(loss.item())
        torch.save(
            (turn + 1, network.state_dict(), muon.velocities, adam.state_dict()),
            checkpoint.with_suffix(".part"),
        )
        checkpoint.with_suffix(".part").rename(checkpoint)
        layers.save(network, checkpoint.with_suffix(".weights"))
        progress = f"round {turn + 1} of {network.ROUNDS}, {time.process_time() / 60:.1f} minutes"
        print(f"{out.stem}: {progress}, loss {sum(losses) / len(losses):.3f}", flush=True)
    layers.save(network, out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=list(NETWORKS))
    parser.add_argument("packages", type=Path, help="Debian's fonts and word list, unpacked")
    parser.add_argument("work", type=Path, help="a folder for the generated photos and the checkpoints")
    parser.add_argument("out", type=Path, help="the folder that gets the weights")
    args = parser.parse_args()
    cv2.setNumThreads(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    network = NETWORKS[args.network]()
    network.to("cuda" if torch.cuda.is_available() else "cpu").to(memory_format=torch.channels_last)
    photos = Photos(args.work / "photos", args.packages)
    train(network, photos, args.work / f"{args.network}.pt", args.out / f"{args.network}.weights")


if __name__ == "__main__":
    main()
