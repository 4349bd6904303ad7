"""Finding a name that another tool has spelled in its own way."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

_BRACKETS = str.maketrans("[]{}", "()()")


def _folded(name: str) -> str:
    return "_".join(unicodedata.normalize("NFKC", name).casefold().split())


def _pyomo_label(name: str) -> str:
    """What Pyomo calls a component in a file: x[a b,1] is x(a_b_1)."""
    return re.sub(r"[^A-Za-z0-9()\u0100-\U0010ffff]", "_", name.translate(_BRACKETS))


def _pulp_label(name: str) -> str:
    return re.sub(r"[-+\[\] >/]", "_", name)


def _unspaced(name: str) -> str:
    """GLPK and CBC drop the spaces from the names of a fixed MPS file."""
    return name.replace(" ", "")


class Spellings:
    """Each of `writers` gives all the names as one of our own exports spells them."""

    def __init__(
        self, names: Sequence[str], writers: Iterable[Callable[[Sequence[str]], Sequence[str]]] = ()
    ) -> None:
        self._names, self._writers = names, writers
        self._exact = {name: at for at, name in enumerate(names)}

    @cached_property
    def _own(self) -> dict[str, int | None]:
        return _places([self._names], _folded)

    @cached_property
    def _written(self) -> list[Sequence[str]]:
        return [write(self._names) for write in self._writers]

    @cached_property
    def _respelled(self) -> tuple[dict[str, int | None], dict[str, int | None]]:
        labels = [list(map(label, self._names)) for label in (_pyomo_label, _pulp_label, _unspaced)]
        return _places(self._written, str), _places([*self._written, *labels], _folded)

    def find(self, name: str) -> int | None:
        """The position of the one name that this can mean."""
        if name in self._exact:
            return self._exact[name]
        written, loose = self._respelled
        for places, key in ((written, name), (self._own, _folded(name)), (loose, _folded(name))):
            if key in places:
                return places[key]
        return self._exact.get(_pyomo_label(name), self._exact.get(_pulp_label(name)))

    def find_all(self, names: Sequence[str]) -> list[int | None]:
        """Where two writers use one spelling for different names, the rest of a file shows whose it is."""
        found = list(map(self.find, names))
        if None not in found:
            return found
        readings = [list(map(_places([own], str).get, names)) for own in self._written]
        fewest = min(reading.count(None) for reading in (found, *readings))
        best = [reading for reading in (found, *readings) if reading.count(None) == fewest]
        return best[0] if all(reading == best[0] for reading in best) else found


def _places(lists: Iterable[Sequence[str]], key: Callable[[str], str]) -> dict[str, int | None]:
    """None stands for a spelling that fits several names."""
    places: dict[str, int | None] = {}
    for names in lists:
        for at, spelling in enumerate(map(key, names)):
            places[spelling] = at if places.get(spelling, at) == at else None
    return places
