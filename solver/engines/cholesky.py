"""A Cholesky factorisation that lets other threads run, which SciPy's own wrapper does not."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any

from solver.base.arrays import Floats

# A smaller matrix takes less time than handing the GIL over does.
_SMALL = 150


def factorise(matrix: Floats) -> bool:
    """Overwrite the lower triangle of a matrix in Fortran order. False if it is not positive definite."""
    from scipy.linalg.lapack import dpotrf

    assert matrix.flags.f_contiguous and matrix.dtype == float
    if len(matrix) <= _SMALL or (routine := _lapack_routine()) is None:
        return not dpotrf(matrix, lower=1, clean=0, overwrite_a=1)[1]
    size, failure = ctypes.c_int(len(matrix)), ctypes.c_int()
    routine(b"L", ctypes.byref(size), matrix.ctypes.data, ctypes.byref(size), ctypes.byref(failure))
    return not failure.value


@cache
def _lapack_routine() -> Callable[..., Any] | None:
    """From SciPy's interface for Cython. None where that has other types, such as 64-bit integers."""
    from scipy.linalg import cython_lapack

    if (capsule := getattr(cython_lapack, "__pyx_capi__", {}).get("dpotrf")) is None:
        return None
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    if not (signature := name_of(capsule)).startswith(b"void (char *, int *, "):
        return None
    address = pointer_of(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, signature)
    return ctypes.CFUNCTYPE(None, ctypes.c_char_p, *[ctypes.c_void_p] * 4)(address)
