"""The JSON form of each kind of value in a session. Every `read` checks the type and the shape."""

from __future__ import annotations

import base64
import math
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, fields
from typing import Any

import numpy as np

# The model's k, m and n, by which the shapes of arrays are stated.
Sizes = Mapping[str, int]

_LONGEST_LIST = 200
_BLOCK_BYTES = 3 << 18
_NOT_FINITE = ("inf", "-inf", "nan")


class Damage(Exception):
    """A value is not what the format says. `path` leads to it."""

    def __init__(self, fault: str) -> None:
        super().__init__(fault)
        self.path: list[str] = []


@dataclass(frozen=True)
class Kind:
    write: Callable[[Any], Any]
    read: Callable[[Any, Sizes], Any]


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise Damage(fault)


def member(data: Any, key: str, kind: Kind, sizes: Sizes) -> Any:
    require(isinstance(data, dict), "is not an object")
    try:
        require(key in data, "is missing")
        return kind.read(data[key], sizes)
    except Damage as damage:
        damage.path.insert(0, key)
        raise


def _single(cls: type, fits: Callable[[Any], bool], fault: str) -> Kind:
    def read(data: Any, sizes: Sizes) -> Any:
        require(fits(data), fault)
        return cls(data)

    return Kind(cls, read)


def _write_number(value: float) -> float | str:
    return float(value) if math.isfinite(value) else str(float(value))


def _is_number(data: Any) -> bool:
    return type(data) is float or (type(data) is int and abs(data) < 1e308) or data in _NOT_FINITE


TEXT = _single(str, lambda data: type(data) is str, "is not text")
FLAG = _single(bool, lambda data: type(data) is bool, "is not true or false")
COUNT = _single(int, lambda data: type(data) is int and 0 <= data < 2**31, "is not a count")
NUMBER = Kind(_write_number, _single(float, _is_number, "is not a number").read)


def one_of(*allowed: str) -> Kind:
    return _single(str, lambda data: data in allowed, f"is none of {', '.join(allowed)}")


def optional(kind: Kind) -> Kind:
    return Kind(
        lambda value: None if value is None else kind.write(value),
        lambda data, sizes: None if data is None else kind.read(data, sizes),
    )


def sequence(kind: Kind, length: str | None = None) -> Kind:
    def read(data: Any, sizes: Sizes) -> tuple[Any, ...]:
        require(isinstance(data, list), "is not a list")
        require(length is None or len(data) == sizes[length], "has the wrong length")
        return tuple(kind.read(item, sizes) for item in data)

    return Kind(lambda values: [kind.write(value) for value in values], read)


def pair(first: Kind, second: Kind) -> Kind:
    def read(data: Any, sizes: Sizes) -> tuple[Any, Any]:
        require(isinstance(data, list) and len(data) == 2, "is not a pair")
        return first.read(data[0], sizes), second.read(data[1], sizes)

    return Kind(lambda value: [first.write(value[0]), second.write(value[1])], read)


def mapping(key: Kind, value: Kind) -> Kind:
    pairs = sequence(pair(key, value))
    return Kind(lambda given: pairs.write(given.items()), lambda data, sizes: dict(pairs.read(data, sizes)))


def write_members(value: Any, kinds: Mapping[str, Kind]) -> dict[str, Any]:
    return {name: kind.write(getattr(value, name)) for name, kind in kinds.items()}


def read_members(cls: Any, data: Any, kinds: Mapping[str, Kind], sizes: Sizes) -> dict[str, Any]:
    """A field that has a default may be absent, so adding one needs no new version of the format."""
    require(isinstance(data, dict), "is not an object")
    required = {f.name for f in fields(cls) if f.default is MISSING and f.default_factory is MISSING}
    present = (name for name in kinds if name in data or name in required)
    return {name: member(data, name, kinds[name], sizes) for name in present}


def record(cls: Any, **kinds: Kind) -> Kind:
    return Kind(
        lambda value: write_members(value, kinds),
        lambda data, sizes: cls(**read_members(cls, data, kinds, sizes)),
    )


def array(dtype: str, item: Kind, *axes: str | None) -> Kind:
    """Entries row by row: a short array as a list, and a long one as blocks of base64.

    The first axis may be None, for any length.
    """
    items = sequence(item)

    def write(values: np.ndarray) -> Any:
        flat = np.ascontiguousarray(values, dtype=dtype).reshape(-1)
        if flat.size <= _LONGEST_LIST:
            return items.write(flat.tolist())
        raw = flat.view(np.uint8)
        blocks = (raw[start : start + _BLOCK_BYTES] for start in range(0, len(raw), _BLOCK_BYTES))
        return {"base64": [base64.b64encode(block.tobytes()).decode() for block in blocks]}

    def read(data: Any, sizes: Sizes) -> np.ndarray:
        flat = _unpacked(data, dtype) if isinstance(data, dict) else np.array(items.read(data, sizes), dtype)
        try:
            return flat.reshape([-1 if axis is None else sizes[axis] for axis in axes])
        except ValueError:
            raise Damage("has the wrong length") from None

    return Kind(write, read)


def _unpacked(data: Any, dtype: str) -> np.ndarray:
    raw = bytearray()
    try:
        for block in member(data, "base64", sequence(TEXT), {}):
            raw += base64.b64decode(block, validate=True)
        return np.frombuffer(raw, np.uint8) != 0 if dtype == "?" else np.frombuffer(raw, dtype)
    except ValueError:
        raise Damage("is not valid base64 of its numbers") from None


def floats(*axes: str | None) -> Kind:
    return array("<f8", NUMBER, *axes)


def flags(axis: str) -> Kind:
    return array("?", FLAG, axis)
