"""Whatever users pass for numbers, as what the native half reads."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInput

Array = NDArray[np.float64]
File = str | os.PathLike[str]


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


def rows(value: object, name: str, joints: int) -> Array:
    """Finite numbers whose last axis has one for each joint."""
    array = floats(value, name)
    if array.shape[-1:] != (joints,):
        raise BadInput(f"`{name}` has the shape {array.shape}, but its last axis must be the {joints} joints")
    if not np.isfinite(array).all():
        raise BadInput(f"`{name}` has a value that is not finite")
    return array


def plain(value: Any, name: str) -> object:
    """A keyword's value, in the few types that a job is read from."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "bU":
        return value.tolist()
    array = floats(value, name)
    if array.ndim > 2:
        raise BadInput(f"`{name}` has {array.ndim} dimensions, but may have at most 2")
    # Counts and indices must stay whole.
    is_whole = array.ndim < 2 and np.asarray(value).dtype.kind in "iu"
    return np.asarray(value).tolist() if is_whole else array if array.ndim else float(array)
