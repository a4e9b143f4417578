"""Arrays for the page's scripts, all in one compressed block."""

import base64
import gzip
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

Json = dict[str, Any]


class Packer:
    """Each call returns what stands for the array in the JSON. Equal arrays are stored once."""

    def __init__(self) -> None:
        self._starts: dict[bytes, int] = {}
        self._size = 0

    def __call__(self, values: ArrayLike, kind: DTypeLike) -> Json:
        array = np.asarray(values).astype(np.dtype(kind).newbyteorder("<"))
        content = array.tobytes() + bytes(-array.nbytes % 4)  # so that the next is aligned
        if content not in self._starts:
            self._starts[content], self._size = self._size, self._size + len(content)
        name = f"{array.dtype.name.capitalize()}Array"
        return {"array": name, "at": self._starts[content], "size": array.size}

    def decimals(self, values: ArrayLike, digits: int = 4) -> Json:
        """Few decimals compress well. They are cut off, so that a value is rounded only once."""
        steps = np.trunc(np.round(np.asarray(values, dtype=float) * 10**digits, 6))
        return self(steps, np.float32) | {"over": 10**digits}

    def block(self) -> str:
        return base64.b64encode(gzip.compress(b"".join(self._starts), 2, mtime=0)).decode()
