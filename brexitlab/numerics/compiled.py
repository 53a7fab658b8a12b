"""The one way in which functions are compiled with numba."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast, overload

import numba

from brexitlab._files import cache_directory

Function = TypeVar("Function", bound=Callable[..., Any])


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Function | None = None, /, **options: Any) -> Any:
    """`numba.njit` without the GIL, with a cache whose failures cost only time.

    The cache notices edits to the kernel's own file only: keep a kernel beside those it calls.
    """

    def compiled(function: Function) -> Function:
        settings = {"nogil": True, "error_model": "numpy", **options}
        cached = settings.pop("cache", True)
        dispatcher = numba.njit(**settings)(function)
        # numba fixes a kernel's cache folder when caching is enabled; leave its setting as found.
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = theirs or str(cache_directory() / "numba")
        with suppress(Exception):  # no folder can be written, or the function has no file
            if cached:
                dispatcher.enable_caching()
                dispatcher._cache = _Forgiving(dispatcher._cache)
        numba.config.CACHE_DIR = theirs
        return cast(Function, dispatcher)

    return compiled if function is None else compiled(function)


class _Forgiving:
    """numba's cache of one kernel, in which whatever goes wrong is a miss."""

    def __init__(self, cache: Any) -> None:
        self.cache = cache
        cache._cache_file = _Sealed(cache._cache_file)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.cache, name)

    def load_overload(self, *arguments: Any) -> Any:
        with suppress(Exception):
            return self.cache.load_overload(*arguments)
        return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            try:
                self.cache.save_overload(*arguments)
            except Exception:
                self.cache.flush()  # a damaged index would stand in the way for ever
                self.cache.save_overload(*arguments)


class _Sealed:
    """numba's files, each with a checksum and a record of what it was compiled from.

    Damaged machine code would crash the process. And numba writes its index before the code, so
    after a failed write the index points to whatever had that name before.
    """

    def __init__(self, files: Any) -> None:
        self.files, self.source, self.flush = files, files._source_stamp, files.flush

    def save(self, key: Any, code: Any) -> None:
        content = numba.core.serialize.dumps((key, self.source, code))
        self.files.save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        checksum, content = self.files.load(key) or (None, b"")
        if checksum != zlib.crc32(content):
            return None
        *origin, code = pickle.loads(content)
        return code if origin == [key, self.source] else None
