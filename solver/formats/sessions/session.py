"""Sessions (.imolp): a model with its plan, settings and result, as versioned JSON."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from solver.base.errors import InputError
from solver.formats.common.atomic import FilePath, write_text
from solver.formats.common.source import Source
from solver.formats.sessions.schema import PROBLEM, SETTINGS, result_kind
from solver.formats.sessions.values import COUNT, Damage, member, require
from solver.model.problem import Notice, Problem
from solver.model.result import Result
from solver.model.settings import Settings

FORMAT = "imolp-session"

Document = dict[str, Any]

# To change the format, append a function that turns a document of the last version into one of the next.
MIGRATIONS: tuple[Callable[[Document], Document], ...] = (
    # Version 2 only adds fields with defaults. A reader of version 1 would ignore them, and so misread it.
    lambda document: document,
)
VERSION = 1 + len(MIGRATIONS)

_WAY_OUT = "Open an earlier copy, or the model's own file."


@dataclass(frozen=True, eq=False)
class Session:
    """Saved work: a `problem`, its `result` if it was solved, and the `keywords` that solve it as saved."""

    problem: Problem
    settings: Settings = field(default_factory=Settings)
    result: Result | None = None

    @property
    def keywords(self) -> dict[str, Any]:
        return {name: getattr(self.settings, name) for name in sorted(self.settings.in_use)}


def save_session(session: Session, path: FilePath) -> None:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "problem": PROBLEM.write(session.problem),
        "settings": SETTINGS.write(session.settings),
        "result": result_kind(session.problem, session.settings).write(session.result),
    }
    # Unlike dumps, iterencode works in small steps, between which other threads run.
    write_text(path, chain(json.JSONEncoder(indent=1, allow_nan=False).iterencode(document), "\n"))


def read_session(source: Source) -> Session:
    document = _parsed(source)
    try:
        version = member(document, "version", COUNT, {})
        require(version > 0, "has no such version")
        if version > VERSION:
            raise InputError(
                f"The session is from a newer version of IMOLP (format {version}; this one reads up to "
                f"{VERSION}). Update IMOLP to open it."
            )
        for migrate in MIGRATIONS[version - 1 :]:
            document = migrate(document)
        problem = member(document, "problem", PROBLEM, {})
        settings = member(document, "settings", SETTINGS, {})
        result = member(document, "result", result_kind(problem, settings), {})
    except Damage as damage:
        place = f'"{".".join(damage.path)}"' if damage.path else "it"
        raise InputError(f"The session is damaged: {place} {damage}. {_WAY_OUT}") from None
    source.progress.tick(0.8)
    return _rechecked(Session(problem, settings, result))


def _parsed(source: Source) -> Document:
    text = source.json_text(source.progress.part(0, 0.5))

    # Calling back after each object also lets other threads run during a long parse.
    def checked(members: Document) -> Document:
        source.progress.cancel.check()
        return members

    try:
        document = json.loads(text, object_hook=checked)
    except (ValueError, RecursionError) as error:
        place = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"The session is damaged or cut short{place}. {_WAY_OUT}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"The file is not an IMOLP session, or is damaged. {_WAY_OUT}")
    return document


def _rechecked(session: Session) -> Session:
    if session.result is None:
        return session
    from solver.methods.choice import recheck

    try:
        return replace(session, result=recheck(session.result))
    except InputError as error:
        notice = Notice(
            "result_dropped", f"The stored result does not fit the model, so solve again. {error}"
        )
        return Session(replace(session.problem, notices=(*session.problem.notices, notice)), session.settings)
