"""Names as LP and MPS files can hold them.

A file with one objective is for any solver, so it keeps to what GLPK and CBC take: short names, and in LP
only ASCII. The readers of several objectives take more.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import partial

from solver.base.phrases import counted, quoted
from solver.formats.algebraic.helper_columns import CONSTANT_COLUMN, SLACK_COLUMN
from solver.formats.algebraic.lp_syntax import is_keyword
from solver.formats.common.building import distinct
from solver.model.problem import Notice

# CPLEX takes "6 E85" for 6e85, and HiGHS takes whatever starts with "inf" or "nan" for a number.
_READS_AS_NUMBER = re.compile(r"e(?:[\de]|$)|inf|nan|free$|subject$|such$", re.IGNORECASE)
_MPS_WORDS = {"NAME", "MARKER", "RHS", "RANGE", "RANGES", "BOUND", "BOUNDS", "ENDATA", "OBJSENSE", "+", "-"}


def _cut(name: str, plain: bool) -> str:
    """With room for a prefix and a number. CBC takes 100 bytes, and CPLEX 255, those beyond ASCII twice."""
    longest = 90 if plain else 240 if name.isascii() else 120
    return name.encode("utf-8", "replace")[:longest].decode("utf-8", "ignore")


def _is_helper(name: str) -> bool:
    return bool(CONSTANT_COLUMN.fullmatch(name) or SLACK_COLUMN.fullmatch(name))


def lp_name(name: str, plain: bool) -> str:
    if plain and not name.isascii():
        name = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    name = name.replace("[", "(").replace("]", ")")
    name = _cut(re.sub(r"[^\w.,#()]", "_", name, flags=re.ASCII if plain else 0), plain)
    reserved = _READS_AS_NUMBER.match(name) or is_keyword(name) or _is_helper(name)
    return name if re.match(r"[^\W\d]", name) and not reserved else f"_{name}"


def mps_name(name: str, plain: bool) -> str:
    name = _cut("".join(c if c.isprintable() and c not in " '" else "_" for c in name), plain)
    reserved = name.upper() in _MPS_WORDS or _is_helper(name)
    return name if name and name[0] not in "$*" and not reserved else f"_{name}"


def legal_names(names: Sequence[str], legal: Callable[[str], str]) -> list[str]:
    """Distinct names. A name that is legal already keeps it."""
    cleaned = list(map(legal, names))
    order = sorted(range(len(names)), key=lambda i: cleaned[i] != names[i])
    for i, name in zip(order, distinct([cleaned[i] for i in order], "{}_{}"), strict=True):
        cleaned[i] = name
    return cleaned


def written_names(
    names: Sequence[str], legal: Callable[[str], str], things: str, notices: list[Notice]
) -> list[str]:
    """As `legal_names`, with a notice of the changes."""
    cleaned = legal_names(names, legal)
    if changed := [(old, new) for old, new in zip(names, cleaned, strict=True) if old != new]:
        old, new = map(quoted, changed[0])
        text = f"The format cannot hold {counted(len(changed), 'name')} of {things}."
        notices.append(Notice("names_changed", f"{text} For example, {old} is now {new}."))
    return cleaned


# Every way in which an export may spell a model's variables, and so the solution that comes back.
WRITERS = [
    partial(legal_names, legal=partial(name, plain=plain))
    for name in (lp_name, mps_name)
    for plain in (True, False)
]
