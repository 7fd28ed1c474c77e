"""Whatever users pass for numbers, as what the native half reads."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import BadInput, warn

Array = NDArray[np.float64]
File = str | os.PathLike[str]
#: Numbers in the joints' order, or with the joints' names.
JointValues = ArrayLike | Mapping[str, ArrayLike] | Sequence[Mapping[str, float]]


@dataclass(frozen=True)
class Labelled:
    """A series: values in order that also have names."""

    labels: list[str]
    values: list[object]


def floats(value: object, name: str) -> Array:
    """An aligned array of 64-bit numbers in C order, which is a copy only if it has to be."""
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "fiuO" or (array.dtype.kind == "O" and any(map(_is_no_number, array.flat))):
            raise TypeError(f"its type is {array.dtype}")
        if array is not value and isinstance(value, np.ma.MaskedArray) and np.ma.getmaskarray(value).any():
            raise ValueError("some are masked")
        array = array.astype(np.float64, order="C", copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise BadInput(f"`{name}` must be an array of real numbers: {error}") from None
    return array if array.flags.aligned else array.copy()


def _is_no_number(item: object) -> bool:
    return item is None or isinstance(item, str | bytes)


def _labels(index: Any) -> list[str] | None:
    """The names in an index. Plain numbers are none, and the levels of a tuple are joined."""
    if getattr(getattr(index, "dtype", None), "kind", "O") != "O":
        return None
    labels = ["_".join(map(str, it)) if isinstance(it, tuple) else it for it in index]
    return list(map(str, labels)) if any(isinstance(label, str) for label in labels) else None


def _is_series(value: object) -> bool:
    # Whoever has a series has imported pandas.
    return isinstance(value, getattr(sys.modules.get("pandas"), "Series", ()))


def _names(value: Any) -> list[str] | None:
    """The names of a frame's columns, or of a series' values."""
    return _labels(value.index if _is_series(value) else getattr(value, "columns", ()))


def has_names(value: object) -> bool:
    """Whether it is a mapping, a frame or a series with names, or a list that holds one."""
    if isinstance(value, list | tuple):
        return any(has_names(item) for item in value if not isinstance(item, float | int))
    return isinstance(value, Mapping) or _names(value) is not None


def rows(value: Any, name: str, joints: Sequence[str], order: int = 0, depth: int = 2) -> Array:
    """Finite numbers whose last axis has one for each joint, which are derivatives of this order.

    What has names is matched to the joints by them. The user's line is ``depth`` calls above this one.
    """
    if isinstance(value, list | tuple) and has_names(value):
        parts = []
        for item in value:
            parts.append(rows(item, name, joints, order, depth + 1))
        value = parts
    elif has_names(value):
        numbers, warnings = _native.by_name(name, value, joints, order)
        warn(warnings, depth)
        is_row = _is_series(value) or (isinstance(value, Mapping) and not all(map(np.ndim, value.values())))
        value = numbers if is_row else numbers.reshape(-1, len(joints))
    array = floats(value, name)
    if array.shape[-1:] != (len(joints),):
        raise BadInput(f"`{name}` has the shape {array.shape}, but its last axis must be the {len(joints)} joints")
    if not np.isfinite(array).all():
        raise BadInput(f"`{name}` has a value that is not finite")
    return array


def _series(series: Any) -> Labelled | list[object]:
    """A series or a frame's column, with text for whatever is no number."""
    values = [float(it) if isinstance(it, np.floating) else it for it in series.to_list()]
    values = [int(it) if isinstance(it, np.integer) else it for it in values]
    cells: list[object] = [it if type(it) in (float, int) else str(it) for it in values]
    names = _names(series)
    return cells if names is None else Labelled(names, cells)


def _columns(frame: Any, names: list[str], name: str) -> dict[str, object]:
    if twice := next((it for it in names if names.count(it) > 1), None):
        raise BadInput(f"`{name}` has several columns named `{twice}`; keep one")
    return {own: _series(frame[column]) for own, column in zip(names, frame.columns, strict=True)}


def plain(value: Any, name: str) -> object:
    """A keyword's value, in the few types that a job is read from."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    if (names := _names(value)) is not None:
        return _series(value) if _is_series(value) else _columns(value, names, name)
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "bU":
        return value.tolist()
    array = floats(value, name)
    if array.ndim > 2:
        raise BadInput(f"`{name}` has {array.ndim} dimensions, but may have at most 2")
    # Counts and indices must stay whole.
    is_whole = array.ndim < 2 and np.asarray(value).dtype.kind in "iu"
    return np.asarray(value).tolist() if is_whole else array if array.ndim else float(array)
