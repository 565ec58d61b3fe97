"""Arrays as JSON: short ones as plain values, and long ones packed."""

from __future__ import annotations

import base64
import math
import zlib
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from recovery_core.errors import InputError

# More than the largest terrain, roads and people together, and so a bound on what a small file can unpack to.
MAX_UNPACKED_BYTES = 1_500_000_000
_LONGEST_PLAIN = 2000
_PLAIN_KINDS: dict[str, set[type]] = {"f": {int, float, type(None)}, "i": {int}, "u": {int}, "b": {bool}}


def array_json(array: NDArray[Any]) -> dict[str, Any]:
    """An array of numbers, flags or shapes as a JSON object."""
    if array.dtype == object:
        return _shapes_json(array)
    if array.size <= _LONGEST_PLAIN:
        values = [None if math.isnan(value) else value for value in array.ravel().tolist()]
        return {"shape": array.shape, "values": values}
    # All the first bytes, then all the second, and so on: neighbouring numbers differ only in their last bytes.
    planes = array.astype(array.dtype.newbyteorder("<"), copy=False).reshape(-1, 1).view(np.uint8).T
    packer = zlib.compressobj(1)
    packed = b"".join([*(packer.compress(plane.tobytes()) for plane in planes), packer.flush()])
    return {"shape": array.shape, "packed": base64.b64encode(packed).decode()}


def _shapes_json(shapes: NDArray[np.object_]) -> dict[str, Any]:
    points = shapely.get_type_id(shapes) == shapely.GeometryType.POINT
    if (points & ~shapely.is_empty(shapes) & ~shapely.has_z(shapes)).all():
        return {"points": array_json(shapely.get_coordinates(shapes))}
    return {"wkb": [base64.b64encode(wkb).decode() for wkb in shapely.to_wkb(shapes, byte_order=1)]}


class ArrayReader:
    """Reads the arrays of one file, and counts what they unpack to."""

    def __init__(self) -> None:
        self._bytes_left = MAX_UNPACKED_BYTES

    def read(self, stored: dict[str, Any], dtype: np.dtype[Any]) -> NDArray[Any]:
        """Undo `array_json`. A malformed array raises a LookupError, TypeError or ValueError, or zlib's or GEOS's."""
        if dtype.kind == "O":
            if "points" in stored:
                return np.asarray(shapely.points(self.read(stored["points"], np.dtype(float))))
            return shapely.from_wkb(np.array([base64.b64decode(text) for text in stored["wkb"]], dtype=object))
        shape = stored["shape"]
        if not all(type(size) is int and size >= 0 for size in shape):
            raise ValueError(shape)
        if "packed" in stored:
            return self._unpacked(stored["packed"], math.prod(shape), dtype).reshape(shape)
        if not set(map(type, stored["values"])) <= _PLAIN_KINDS[dtype.kind]:
            raise TypeError(dtype)
        return np.array(stored["values"], dtype).reshape(shape)

    def _unpacked(self, text: str, count: int, dtype: np.dtype[Any]) -> NDArray[Any]:
        size = count * dtype.itemsize
        self._bytes_left -= size
        if self._bytes_left < 0:
            raise InputError(f"It unpacks to more than {MAX_UNPACKED_BYTES / 1e9:g} GB, the limit.")
        unpacker = zlib.decompressobj()
        planes = np.frombuffer(unpacker.decompress(base64.b64decode(text), size + 1), np.uint8)
        if not unpacker.eof:
            raise ValueError(size)
        return np.stack(list(planes.reshape(dtype.itemsize, count)), axis=1).view(dtype.newbyteorder("<"))
