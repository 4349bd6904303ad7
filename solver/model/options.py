"""How an option is declared. The command line, sessions, exports and simple controls derive from that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from functools import cache
from typing import Any


class Form(Enum):
    """The shape of an option's value."""

    SWITCH = auto()
    NUMBER = auto()
    WHOLE = auto()
    WORD = auto()
    WORDS = auto()
    NUMBERS = auto()  # by name
    AMOUNTS = auto()  # by name, each in its own units or in percent
    CELLS = auto()  # of the objectives' matrix
    RANGES = auto()  # by cell


@dataclass(frozen=True)
class Option:
    """`check` turns what the user gave into the stored value, or raises InputError.

    `flag` is given only where it is not the keyword with hyphens. `named` is what a value's keys name.
    """

    form: Form
    help: str
    label: str = ""
    check: Callable[[Any], Any] = bool
    flag: str = ""
    metavar: str = ""
    named: str = "objective"
    for_every: bool = False  # whether a value without a name holds for every objective
    on_coefficients: bool = False  # whether it only narrows the range of each coefficient


def option(default: Any, *declaration: Any, **details: Any) -> Any:
    """A dataclass field with the arguments of its `Option`."""
    return field(default_factory=lambda: default, metadata={"option": Option(*declaration, **details)})


@cache
def options(holder: type) -> dict[str, Option]:
    return {entry.name: entry.metadata["option"] for entry in fields(holder)}


def flag_of(holder: type, name: str) -> str:
    return options(holder)[name].flag or f"--{name.replace('_', '-')}"


def picked(holder: type, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `values` that are the holder's options."""
    return {name: values[name] for name in options(holder)}
