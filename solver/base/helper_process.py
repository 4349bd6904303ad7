"""An object in a process of its own, for library calls that hold the GIL or cannot be interrupted.

Cancelling ends that process. It is started afresh, so it never runs any of the user's own program.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path
from typing import Any

from solver.base.cancel import NEVER, CancelToken
from solver.base.errors import SolverError

# The first argument with which the bundle's programs become the helper.
_FLAG = "--helper-process"
_POLL_S = 0.02
_START = "import sys; sys.path[:] = sys.argv[1:]; from solver.base.helper_process import serve; serve()"

_of_thread = threading.local()


class Remote:
    """Stands in for `make(*arguments, **keywords)`, and passes each method call on. All must pickle."""

    def __init__(
        self, cancel: CancelToken, make: Callable[..., Any], *arguments: Any, **keywords: Any
    ) -> None:
        self.cancel = cancel
        paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
        command = [_FLAG] if getattr(sys, "frozen", False) else ["-P", "-c", _START, *paths]
        self._process = subprocess.Popen(
            [sys.executable, *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        weakref.finalize(self, _end, self._process)
        self._call(make, *arguments, **keywords)

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._call, method)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def _call(self, what: Callable[..., Any] | str, *arguments: Any, **keywords: Any) -> Any:
        # A pipe cannot be read with a timeout on every platform, so a thread waits on it.
        with ThreadPoolExecutor(1) as pool:
            exchange = pool.submit(_exchange, self._process, (what, arguments, keywords))
            try:
                while not wait([exchange], _POLL_S).done:
                    self.cancel.check()
            except BaseException:
                self._process.kill()
                self._process.wait()
                raise
        value, error = exchange.result()
        if error is not None:
            raise error
        return value


def remote_if(
    far: bool, cancel: CancelToken, make: Callable[..., Any], *arguments: Any, **keywords: Any
) -> Any:
    """Where no helper can be started, as in an embedded Python, the object is made here with the token."""
    if far and (getattr(sys, "frozen", False) or "python" in Path(sys.executable or "").name.lower()):
        try:
            return Remote(cancel, make, *arguments, **keywords)
        except (OSError, HelperLost):
            pass
    return make(*arguments, cancel=cancel, **keywords)


def call_apart(cancel: CancelToken, function: Callable[..., Any], *arguments: Any) -> Any:
    """A call in this thread's helper, which stays for the next until the thread ends or it is released."""
    helper = getattr(_of_thread, "helper", None)
    if not (isinstance(helper, Remote) and helper.alive):
        helper = _of_thread.helper = remote_if(True, cancel, _Caller)
    helper.cancel = cancel
    return helper.call(function, *arguments)


def release_helper() -> None:
    _of_thread.helper = None


class _Caller:
    def __init__(self, cancel: CancelToken = NEVER) -> None:
        self.cancel = cancel

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return function(*arguments, cancel=self.cancel)


class HelperLost(SolverError):
    """The helper process ended without an answer."""


def _exchange(process: "subprocess.Popen[bytes]", request: Any) -> tuple[Any, Exception | None]:
    assert process.stdin is not None and process.stdout is not None
    try:
        pickle.dump(request, process.stdin, protocol=5)
        process.stdin.flush()
        return pickle.load(process.stdout)
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        return None, HelperLost("The solver's helper process ended early, perhaps for lack of memory.")


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    with contextlib.suppress(OSError):
        process.__exit__(None, None, None)


def serve_if_asked() -> None:
    """A bundle has no Python to start, so its own programs stand in."""
    if getattr(sys, "frozen", False) and sys.argv[1:] == [_FLAG]:
        serve()


def serve() -> None:
    """The helper's side. It ends as soon as its parent closes the pipe, even in the middle of a call."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            with open(0, "rb") as pipe:
                while True:
                    requests.put(pickle.load(pipe))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with open(os.dup(1), "wb") as replies:
        # Whatever a library prints must not get among the replies.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        held = None
        reply: tuple[Any, Exception | None]
        while True:
            what, arguments, keywords = requests.get()
            try:
                if callable(what):
                    held, reply = what(*arguments, **keywords), (None, None)
                else:
                    reply = getattr(held, what)(*arguments, **keywords), None
            except Exception as error:
                reply = None, error
            pickle.dump(reply, replies, protocol=5)
            replies.flush()
