"""PyTorch under the names of NumPy that the programs use, so that both run the same source."""

import torch
from torch import *  # noqa: F401, F403

torch.set_default_dtype(torch.float64)
torch.Tensor.copy = torch.Tensor.clone
torch.Tensor.astype = torch.Tensor.to

ascontiguousarray = torch.Tensor.contiguous


def maximum(a, b):
    return torch.clamp(a, min=b)
