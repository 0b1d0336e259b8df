"""How every kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.types.misc import unliteral

from locator.kernels.cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

# No `fastmath`, which may assume away the NaN checks. No `parallel`, which does not survive forked workers. No
# reference counting (`_nrt`): its atomic updates on arrays that threads share cost more than the arithmetic.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _called_by_kernels(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function)
    # numba would compile the function again for each constant that it is given, even a counter's first value.
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, kws: template_for(tuple(map(unliteral, args)), kws)
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return _called_by_kernels(function)


def inline(function: Function) -> Function:
    """As `inner`, for small functions in the hottest loops."""
    return _called_by_kernels(function, forceinline=True)


def pasted(function: Function) -> Function:
    """Copy a function into its caller. For one above large kernels, which each compiled level would optimise again."""
    return _called_by_kernels(function, inline="always")


def entry(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    keep_on_disk(dispatcher)
    return cast(Function, dispatcher)
