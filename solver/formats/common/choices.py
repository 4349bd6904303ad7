"""What a file leaves open, and the user's answers."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, field

from solver.base.errors import InputError


@dataclass(frozen=True)
class Choices:
    """Answers to what a file does not state. None leaves the matter to the file.

    `point_row` is a plan's name, or "row N". `goals` and `signs` complete separate tables of C, A and b: one
    word for all rows ("max", "<="), or one for each, separated by commas.
    """

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    point_row: str | None = None
    goals: str | None = None
    signs: str | None = None
    added: tuple[tuple[str, str], ...] = ()
    variables: str | None = None
    integer: bool = False
    relax: bool = False
    # Readers note here the names of the choices that had a say.
    used: set[str] = field(default_factory=set, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f'The decimal mark is "{self.decimal}". Give "." or ",".')
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise InputError(
                    f'"{self.encoding}" is not a known encoding. Give one such as utf-8, cp1252 or cp1251.'
                ) from None


NO_CHOICES = Choices()


class Ambiguous(InputError):
    """The file can be read in several ways. Retry with `field` of Choices set to an option's value."""

    def __init__(self, message: str, field: str, options: Sequence[tuple[str, str]]) -> None:
        super().__init__(message)
        self.field = field
        self.options = list(options)


class UnknownLayout(InputError):
    """The file holds cells, but in no known layout. The import dialog lets the user point at the parts."""
