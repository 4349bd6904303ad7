"""The `imolp` command. Whatever happens, it ends with a message and an exit status."""

import threading
from collections.abc import Sequence

from solver.base.background import exit_at_once
from solver.base.cancel import Cancelled
from solver.base.errors import InputError, SolverError
from solver.cli import console

ANSWERED, FAILED, BAD_INPUT = 0, 1, 2
# What a shell reports for a program that SIGINT or SIGPIPE ended.
INTERRUPTED, PIPE_CLOSED = 130, 141


def program() -> int:
    """As a process of its own, which does not wait for a cancelled solver that has yet to notice."""
    status = main()
    if threading.active_count() > 1:
        exit_at_once(status)
    return status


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
    # Imported here, so that Ctrl-C while they load ends with a message too.
    from solver.base.guest import interruptible
    from solver.cli.arguments import parse
    from solver.cli.commands import COMMANDS

    try:
        arguments = parse(argv)
    except SystemExit as stop:
        console.show("", end="")  # flushes the help, so that a closed pipe is noticed here
        return BAD_INPUT if stop.code else ANSWERED
    with interruptible(own_process=True) as cancel:
        COMMANDS[arguments.command](arguments, cancel)
    return ANSWERED
