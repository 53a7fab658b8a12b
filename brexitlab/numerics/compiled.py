"""The one way in which functions are compiled with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

import numba

from brexitlab._files import cache_directory

Function = TypeVar("Function", bound=Callable[..., Any])


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Function | None = None, /, **options: Any) -> Any:
    """`numba.njit` without the GIL, cached where this user can write.

    The cache notices edits to the kernel's own file only: keep a kernel beside those it calls.
    """

    def compiled(function: Function) -> Function:
        # numba fixes a kernel's cache folder when it is decorated; leave its setting as found.
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = theirs or str(cache_directory() / "numba")
        try:
            settings = {"cache": True, "nogil": True, "error_model": "numpy", **options}
            return cast(Function, numba.njit(**settings)(function))
        finally:
            numba.config.CACHE_DIR = theirs

    return compiled if function is None else compiled(function)
