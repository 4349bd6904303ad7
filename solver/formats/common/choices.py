"""What a file leaves open, and the user's answers."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from solver.base.errors import InputError
from solver.base.phrases import named
from solver.model.options import Form, option, options


@dataclass(frozen=True)
class ReadingOptions:
    """Answers to what a file does not state, and corrections of what it does. None leaves it to the file."""

    decimal: str | None = option(None, Form.WORD, "'.' or ','", flag="--decimal-mark", metavar="MARK")
    encoding: str | None = option(None, Form.WORD, "Such as cp1252", metavar="NAME")
    sheet: str | None = option(None, Form.WORD, "The sheet that holds the model", metavar="NAME")
    point_row: str | None = option(None, Form.WORD, "Which of several plans to use", metavar="NAME")
    goals: str | None = option(
        None,
        Form.WORD,
        "min or max: one for all objectives, or one each, with commas between",
        metavar="LIST",
    )
    signs: str | None = option(
        None, Form.WORD, "'<=', '>=' or '=' for the constraints, likewise", metavar="LIST"
    )
    variables: str | None = option(
        None, Form.WORD, "A workbook's variable cells, where Solver has stored none", metavar="RANGE"
    )
    integer: bool = option(False, Form.SWITCH, "Keep the whole numbers of an LP, MPS or MOP file")
    relax: bool = option(False, Form.SWITCH, "Drop whole numbers, and solve the relaxation")


@dataclass(frozen=True)
class Choices(ReadingOptions):
    """`added` holds further objectives in their order: "max" or "min", and a constraint's name or a cell.

    With `review`, a reader that has a dialog raises NeedsReview. `totals` says whether a pasted column holds
    totals: "yes" or "no". Readers note in `used` the names of the choices that had a say.
    """

    added: tuple[tuple[str, str], ...] = ()
    review: bool = False
    totals: str | None = None
    used: set[str] = field(default_factory=set, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.integer and self.relax:
            raise InputError("--integer keeps whole numbers and --relax drops them. Give one of the two.")
        for name, declared in options(ReadingOptions).items():
            if declared.form == Form.WORD and not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} is {getattr(self, name)!r}. Give it as text.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f'The decimal mark is "{self.decimal}". Give "." or ",".')
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except (LookupError, ValueError):
                raise InputError(
                    f'"{self.encoding}" is not a known encoding. Give one such as utf-8, cp1252 or cp1251.'
                ) from None

    def answered(self, name: str, value: Any) -> "Choices":
        """With the answer to an Ambiguous."""
        return replace(self, **{name: value})


NO_CHOICES = Choices()


class Ambiguous(InputError):
    """The file can be read in several ways. Retry with `field` of Choices set to an option's value."""

    def __init__(self, message: str, field: str, options: Sequence[tuple[str, str]]) -> None:
        super().__init__(message)
        self.field = field
        self.options = list(options)


def which_sheet(found: str, names: Sequence[str]) -> Ambiguous:
    message = f"The workbook has {found}. Choose the sheet: {named(names, 10)}."
    return Ambiguous(message, "sheet", [(name, name) for name in names])


class UnknownLayout(InputError):
    """The file holds cells, but in no known layout. The import dialog lets the user point at the parts."""


class NeedsReview(UnknownLayout):
    """The user should see what was found before it is used. `draft` is the reader's proposal."""

    def __init__(self, message: str, draft: object) -> None:
        super().__init__(message)
        self.draft = draft
