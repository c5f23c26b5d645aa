"""The decorator of every function that the compiled code calls."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
"""Nothing is allocated, so no reference is counted; nothing is divided by zero."""


def inlined(function: Function) -> Function:
    """Passing the whole state to a real call would take longer than most of these run."""
    register_jitable(forceinline=True, no_cfunc_wrapper=True, **OPTIONS)(function)
    return function
