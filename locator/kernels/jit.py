"""How every kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from locator.kernels.cache import cached_njit

Function = TypeVar("Function", bound=Callable[..., Any])

# No `fastmath`, which may assume away the NaN checks. No `parallel`, which does not survive forked workers. No
# reference counting (`_nrt`): its atomic updates on arrays that threads share cost more than the arithmetic. That
# option is private to numba, and nothing public does its work: hence the cap on numba's version, and test_jit.py.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _called_by_kernels(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function))


def inner(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return _called_by_kernels(function)


def inline(function: Function) -> Function:
    """As `inner`, for small functions in the hottest loops, and for any that takes the model or the scratch buffers.

    A call copies each of their fields, which can take longer than a cell's arithmetic.
    """
    return _called_by_kernels(function, forceinline=True)


def inline_ir(function: Function) -> Function:
    """Inline in numba's IR, before LLVM. For a function above large kernels, which each level would optimise again."""
    return _called_by_kernels(function, inline="always")


def entry(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    return cast(Function, cached_njit(function, **_OPTIONS))
