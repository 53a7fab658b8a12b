"""What can befall the command's process: signals, and output that is full, closed or narrow."""

import io
import signal
import sys
from typing import Any, NoReturn

_READER_LEFT = 141  # as if by SIGPIPE


class _Redirected(io.FileIO):
    """A standard stream in a file or a pipe. Once a write has failed, the rest are dropped."""

    failed = False

    def write(self, content: Any, /) -> int:
        if not self.failed:
            try:
                return super().write(content)
            except OSError as error:
                self.failed = True
                # Lost progress lines are no reason to stop, but a lost result is.
                if self.fileno() == 1:
                    _end_without_output(error)
        return len(content)


def _end_without_output(error: OSError) -> NoReturn:
    if isinstance(error, BrokenPipeError):
        sys.exit(_READER_LEFT)
    print(f"Error: standard output cannot be written ({error.strerror}).", file=sys.stderr)
    sys.exit(2)


def guard_streams() -> None:
    """End in a sentence if standard output fails, and quietly if its reader has seen enough."""
    for name, errors in [("stdout", "replace"), ("stderr", "backslashreplace")]:
        stream = getattr(sys, name)
        if not isinstance(stream, io.TextIOWrapper):
            continue
        # A name that the terminal's encoding lacks should not cost the user the result.
        stream.reconfigure(errors=errors)
        if stream is getattr(sys, f"__{name}__") and not stream.isatty():
            file = io.BufferedWriter(_Redirected(stream.fileno(), "w", closefd=False))
            setattr(sys, name, io.TextIOWrapper(file, stream.encoding, errors, line_buffering=True))


def print_in_utf8() -> None:
    """What follows is a file's content: unless a terminal shows it, keep every letter."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")


def stop_tidily_on_signals() -> None:
    """Unwind when told to stop, as after Ctrl-C, so that no scratch file or worker is left."""

    def stop(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)  # a second signal does not wait
        sys.exit(128 + number)

    for name in ("SIGTERM", "SIGHUP"):
        # A signal that is being ignored, as under nohup, stays so.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), stop)
