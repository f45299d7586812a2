"""The one kind of layer that all the networks are made of, and the file that the program embeds."""

import struct
from pathlib import Path

import torch
from torch import Tensor, nn

Pair = tuple[int, int]
# Where the processor has them, 16-bit floats train nearly twice as fast. Elsewhere they would be much slower.
HAS_BFLOAT16 = torch.cuda.is_available() or torch.cpu._is_avx512_bf16_supported()


class Convolution(nn.Module):
    """Keeps the size, apart from its stride. Batch normalisation is folded into the saved weights."""

    def __init__(
        self,
        inputs: int,
        outputs: int,
        kernel: Pair = (3, 3),
        stride: Pair = (1, 1),
        dilation: Pair = (1, 1),
        is_last: bool = False,
    ) -> None:
        super().__init__()
        rows, columns = (
            (k - 1) * d // 2 if k > s else 0 for k, s, d in zip(kernel, stride, dilation, strict=True)
        )
        self.shape = (inputs, outputs, *kernel, *stride, *dilation, rows, columns, int(not is_last))
        self.convolution = nn.Conv2d(inputs, outputs, kernel, stride, (rows, columns), dilation, bias=is_last)
        self.norm = None if is_last else nn.BatchNorm2d(outputs, momentum=0.02)

    def forward(self, maps: Tensor) -> Tensor:
        if self.norm is None:
            answer: Tensor = self.convolution(maps.float())
            return answer
        with torch.autocast(maps.device.type, torch.bfloat16, HAS_BFLOAT16):
            return torch.relu_(self.norm(self.convolution(maps)))

    def folded(self) -> tuple[Tensor, Tensor]:
        weights, norm = self.convolution.weight, self.norm
        if norm is None:
            assert self.convolution.bias is not None
            return weights, self.convolution.bias
        assert norm.running_mean is not None and norm.running_var is not None
        gain = norm.weight / (norm.running_var + norm.eps).sqrt()
        return weights * gain[:, None, None, None], norm.bias - norm.running_mean * gain


def save(network: nn.Module, path: Path) -> None:
    """Each layer in the order of its definition; src/text/network/layer.rs reads them.

    A layer is its `shape` as eleven 16-bit numbers, then its weights as 16-bit floats by row, column, input and
    output, then its biases as 32-bit floats. All are little-endian.
    """
    content = b""
    for layer in network.modules():
        if isinstance(layer, Convolution):
            weights, biases = (tensor.detach().cpu() for tensor in layer.folded())
            content += struct.pack("<11H", *layer.shape)
            content += weights.permute(2, 3, 1, 0).numpy().astype("<f2").tobytes()
            content += biases.numpy().astype("<f4").tobytes()
    path.write_bytes(content)
