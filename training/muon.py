"""The Muon optimiser: momentum, made orthogonal. It needs far fewer pictures than Adam does here."""

import torch
from torch import Tensor

from layers import HAS_BFLOAT16

MOMENTUM, DECAY = 0.93, 0.03


class Muon:
    def __init__(self, kernels: list[Tensor]) -> None:
        self.kernels = kernels
        self.velocities = [torch.zeros_like(kernel) for kernel in kernels]

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for kernel, velocity in zip(self.kernels, self.velocities, strict=True):
            assert kernel.grad is not None
            velocity.lerp_(kernel.grad, 1 - MOMENTUM)
            ahead = kernel.grad.lerp(velocity, MOMENTUM)
            kernel.mul_(1 - rate * DECAY).sub_(orthogonal(ahead.flatten(1)).reshape(kernel.shape), alpha=rate)


def orthogonal(matrix: Tensor) -> Tensor:
    """Brings the singular values near 1, by a Newton-Schulz iteration."""
    if len(matrix) > matrix.shape[1]:
        return orthogonal(matrix.T).T
    matrix = (matrix / (matrix.norm() + 1e-12)).to(torch.bfloat16 if HAS_BFLOAT16 else torch.float32)
    for _ in range(4):
        gram = matrix @ matrix.T
        matrix = torch.addmm(
            matrix, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), matrix, beta=3.4445
        )
    return matrix
