"""Writing to a terminal, a file or a pipe, in whatever encoding it has."""

import codecs
import contextlib
import io
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable
from typing import Any, TextIO

from solver.base.errors import InputError

_SPELLED = {"ρ": "rho", "ε": "epsilon", "β": "beta", "ℓ": "l", "∞": "inf", "≥": ">=", "≤": "<=", "−": "-"}
_SPELLED |= {"Ĉ": "C^", "ĉ": "c^", "\u0302": "^", "×": "x", "…": "...", "▸": ">"}
# A name from a file must not steer the terminal.
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_WIDEST = 110


def prepare() -> None:
    """Spell out the symbols that the console's encoding lacks."""
    codecs.register_error("imolp-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="imolp-spell")


def show(text: str, end: str = "\n") -> None:
    """Write the answer to stdout."""
    progress("")
    try:
        print(_CONTROLS.sub(" ", text), end=end, flush=True)
    except OSError as error:
        _discard(sys.stdout)
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"Cannot write the output: {error.strerror}. Send it elsewhere.") from error


def tell(text: str) -> None:
    """Write a notice or an error to stderr. If nobody listens there, the work goes on."""
    progress("")
    if sys.stderr is not None:
        try:
            print(_CONTROLS.sub(" ", text), file=sys.stderr, flush=True)
        except OSError:
            _discard(sys.stderr)


def note(notices: Iterable[Any]) -> None:
    for notice in notices:
        tell(f"Note: {notice.text}")


def has_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def progress(text: str) -> None:
    """Overwrite the line of progress, if stderr is a terminal."""
    if has_terminal():
        width = shutil.get_terminal_size().columns - 1
        print(
            f"\r{' '.join(_CONTROLS.sub(' ', text).split()):{width}.{width}}\r",
            end="",
            file=sys.stderr,
            flush=True,
        )


def wrapped(text: str, first: str = "") -> str:
    """`text` in lines that fit a terminal. For a file or a pipe it stays one line."""
    if sys.stdout is None or not sys.stdout.isatty():
        return first + text
    width = min(max(shutil.get_terminal_size().columns - 1, 40), _WIDEST)
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent=" " * len(first))


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    return _SPELLED.get(letter, ascii(letter)[1:-1]), error.start + 1


def _discard(stream: TextIO) -> None:
    """Python flushes the stream once more on exit, and would complain."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
