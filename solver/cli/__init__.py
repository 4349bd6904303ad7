"""The `imolp` command. Whatever happens, it ends with a message and an exit status."""

import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from solver.base.cancel import Cancelled, CancelToken
from solver.base.errors import InputError, SolverError
from solver.cli import console
from solver.cli.arguments import parse

ANSWERED, FAILED, BAD_INPUT = 0, 1, 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED, PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    console.prepare()
    try:
        return _run(argv)
    except (KeyboardInterrupt, Cancelled):
        console.tell("Cancelled.")
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except InputError as error:
        console.tell(f"Error: {error}")
        return BAD_INPUT
    except SolverError as error:
        console.tell(f"The solver failed: {error}")
    except MemoryError:
        console.tell("The solver failed: there is not enough memory for this model.")
    except Exception as error:
        console.tell(f"Unexpected error ({type(error).__name__}): {error}")
    return FAILED


def _run(argv: Sequence[str] | None) -> int:
    try:
        arguments = parse(argv)
    except SystemExit as stop:
        console.show("", end="")  # flushes the help, so that a closed pipe is noticed here
        return BAD_INPUT if stop.code else ANSWERED
    with _cancel_on_interrupt() as cancel:
        from solver.cli.commands import COMMANDS

        COMMANDS[arguments.command](arguments, cancel)
    return ANSWERED


@contextmanager
def _cancel_on_interrupt() -> Iterator[CancelToken]:
    """Ctrl-C cancels, as the window's button does. A second one ends the process at once."""
    token = CancelToken()
    if threading.current_thread() is not threading.main_thread():
        yield token
        return

    def interrupt(*_: object) -> None:
        token.cancel()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield token
    finally:
        signal.signal(signal.SIGINT, before)
