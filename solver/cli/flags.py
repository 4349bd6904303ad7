"""Flags from the declarations of options, and the options' values from those flags."""

from argparse import ArgumentParser, Namespace
from collections.abc import Container
from typing import Any

from solver.base.errors import InputError
from solver.model.options import Form, flag_of, options
from solver.model.settings import EVERY, Coefficient

_SYNTAX: dict[Form, dict[str, Any]] = {
    Form.SWITCH: {"action": "store_true", "default": None},
    Form.NUMBER: {"metavar": "NUMBER"},
    Form.WHOLE: {"metavar": "N", "type": int},
    Form.WORD: {},
    Form.WORDS: {"action": "append"},
    Form.NUMBERS: {"action": "append", "metavar": "NAME=VALUE"},
    Form.AMOUNTS: {"action": "append", "metavar": "NAME=VALUE"},
    Form.CELLS: {"action": "append", "nargs": 2, "metavar": ("OBJECTIVE", "VARIABLE")},
    Form.RANGES: {"action": "append", "nargs": 2, "metavar": ("OBJECTIVE", "VARIABLE=LOW:HIGH")},
}


def add_flags(parser: ArgumentParser, title: str, holder: type, only: Container[str] | None = None) -> None:
    group = parser.add_argument_group(title)
    for name, option in options(holder).items():
        if only is None or name in only:
            syntax: dict[str, Any] = _SYNTAX[option.form] | (
                {"metavar": option.metavar} if option.metavar else {}
            )
            group.add_argument(
                flag_of(holder, name), dest=name, help=option.help.replace("%", "%%"), **syntax
            )


def given_options(arguments: Namespace, stored: Any) -> dict[str, Any]:
    """The options that flags set. Those with names in them add to the `stored` ones."""
    values: dict[str, Any] = {}
    holder: type = type(stored)
    for name, option in options(holder).items():
        if (given := getattr(arguments, name, None)) is None:
            continue
        before = getattr(stored, name)
        if option.for_every:
            given = [text if "=" in text else f"{EVERY}={text}" for text in given]
            # One value for all replaces what was stored for single objectives.
            before = {} if any(text.startswith(f"{EVERY}=") for text in given) else before
        if option.form in (Form.NUMBERS, Form.AMOUNTS):
            given = {**before, **dict(name_and_value(text, flag_of(holder, name)) for text in given)}
        elif option.form == Form.RANGES:
            given = {**before, **dict(_range(*words) for words in given)}
        values[name] = [*before, *given] if option.form == Form.CELLS else given
    return values


def name_and_value(text: str, flag: str) -> tuple[str, str]:
    """A name may contain "=", and a value cannot."""
    name, equals, value = text.rpartition("=")
    if not equals:
        raise InputError(f'{flag} "{text}" has no value. Write it as NAME=VALUE.')
    return name, value


def _range(objective: str, text: str) -> tuple[Coefficient, tuple[str | None, str | None]]:
    variable, _, ends = text.rpartition("=")
    if not variable or ends.count(":") != 1:
        raise InputError(f'--range "{text}" is not a range. Write it as VARIABLE=LOW:HIGH, such as x1=0:2.5.')
    low, high = ends.split(":")
    return (objective, variable), (low or None, high or None)
