"""A Cholesky factorisation that lets other threads run, which SciPy's own wrapper does not."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from solver.base.arrays import Floats

# A smaller matrix takes less time than handing the GIL over does.
_SMALL = 150
_PRECISIONS = {np.dtype(np.float64): "d", np.dtype(np.float32): "s"}


def factorise(matrix: Floats) -> bool:
    """Overwrite the lower triangle of a matrix in Fortran order. False if it is not positive definite."""
    assert matrix.flags.f_contiguous
    name = _PRECISIONS[matrix.dtype] + "potrf"
    if len(matrix) <= _SMALL or (routine := _lapack_routine(name)) is None:
        return not _wrapped("lapack", name)(matrix, lower=1, clean=0, overwrite_a=1)[1]
    size, failure = ctypes.c_int(len(matrix)), ctypes.c_int()
    routine(b"L", ctypes.byref(size), matrix.ctypes.data, ctypes.byref(size), ctypes.byref(failure))
    return not failure.value


def solve_with(factor: Floats, right: Floats) -> Floats:
    """For one right side, two triangular solves take a third of the time of LAPACK's `potrs`."""
    triangular = _wrapped("blas", _PRECISIONS[factor.dtype] + "trsv")
    return np.asarray(triangular(factor, triangular(factor, right, lower=1), lower=1, trans=1), dtype=float)


@cache
def _wrapped(library: str, name: str) -> Any:
    import scipy.linalg

    return getattr(getattr(scipy.linalg, library), name)


@cache
def _lapack_routine(name: str) -> Callable[..., Any] | None:
    """From SciPy's interface for Cython. None where that has other types, such as 64-bit integers."""
    from scipy.linalg import cython_lapack

    if (capsule := getattr(cython_lapack, "__pyx_capi__", {}).get(name)) is None:
        return None
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    if not (signature := name_of(capsule)).startswith(b"void (char *, int *, "):
        return None
    address = pointer_of(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, signature)
    return ctypes.CFUNCTYPE(None, ctypes.c_char_p, *[ctypes.c_void_p] * 4)(address)
