"""The one shape of an analysis, so that the window, the command line and Python run each the same way."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from solver.base.cancel import CancelToken
from solver.base.phrases import POINT, Numbers
from solver.base.table import Table
from solver.model.problem import Problem
from solver.model.settings import Settings


class Finding(ABC):
    """What an analysis found: a frozen value. `key` is its JSON key, and `topic` heads its sentences."""

    key: ClassVar[str]
    topic: ClassVar[str]

    @abstractmethod
    def describe(self, numbers: Numbers = POINT) -> tuple[str, ...]: ...

    @abstractmethod
    def tables(self) -> list[Table]: ...

    @abstractmethod
    def as_json(self) -> dict[str, Any]: ...

    @property
    def sentences(self) -> tuple[str, ...]:
        return self.describe()


Found = TypeVar("Found", bound=Finding, covariant=True)


@dataclass(frozen=True)
class Analysis(Generic[Found]):
    """`key` names its flag, `title` says what it does, and `run` raises InputError or SolverError."""

    key: str
    title: str
    run: Callable[[Problem, Settings, CancelToken], Found]
