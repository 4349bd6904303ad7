"""Where a block goes that is pasted into the table by variable."""

from __future__ import annotations

from dataclasses import replace

from imolp_gui.editors.content import Block, Side
from imolp_gui.editors.entry import Placement
from imolp_gui.editors.placing import is_name
from imolp_gui.editors.plan_content import KIND, UNIT
from imolp_gui.editors.variable_content import PLANS, VariableContent
from solver.base.errors import InputError
from solver.base.phrases import counted, quoted
from solver.formats.grids.row_words import key


def place_by_variable(
    content: VariableContent, row: int, column: int, block: Block
) -> tuple[VariableContent, Placement, bool]:
    """The table with the rows that the block fills, where its cells go, and whether names decided that."""
    problem, here = content.state.problem, content.sides[column]
    known = {name: j for j, name in enumerate(problem.variable_names)}
    takes_text = here.source[0] == PLANS and here.title in (UNIT, KIND)
    has_header = len(block) > 1 and block[0][0].strip() not in known and not takes_text
    has_header = has_header and all(is_name(cell) for cell in block[0][1:] or block[0])
    body = block[1:] if has_header else block
    labels = [line[0].strip() for line in body]
    named = len(block[0]) > 1 and all(
        label in known or (is_name(label) and not takes_text) for label in labels
    )
    sources = range(named, len(block[0]))
    sides = _columns(
        content, column, [block[0][i].strip() for i in sources] if has_header else [""] * len(sources)
    )
    if named:
        if len(set(labels)) < len(labels):
            raise InputError("The block names a variable twice. Give each variable one row.")
        new = {name: j for j, name in enumerate((name for name in labels if name not in known), problem.n)}
        order, names = (
            [known[name] if name in known else new[name] for name in labels],
            {j: name for name, j in new.items()},
        )
    else:
        order, names = list(content.order[row : row + len(body)]), {}
        if len(order) < len(body) and len(content.order) < problem.n:
            raise InputError(
                f"The block has {counted(len(body), 'row')}, and runs past the variables on show. "
                "Show all variables, or paste their names beside the values."
            )
        order += range(problem.n, problem.n + len(body) - len(order))
    placement = Placement(
        body, range(len(body)), {}, dict(zip(sources, sides, strict=True)), {"variable": names}
    )
    return replace(content, order=order), placement, named


def _columns(content: VariableContent, first: int, titles: list[str]) -> list[Side]:
    """Titles choose their own columns. A block without them, or with only one, goes from `first` on."""
    by_title: dict[str, list[Side]] = {}
    for side in content.sides if any(titles) else ():
        part, row = content.source(side)
        for title in {key(side.title), key(part.row_names[row])}:
            by_title.setdefault(title, []).append(side)
    unknown = [title for title in titles if key(title) not in by_title]
    if not unknown:
        here = content.sides[first]
        found = [here if here in by_title[key(title)] else by_title[key(title)][0] for title in titles]
        if len(set(found)) < len(found):
            raise InputError("Two columns of the block have the same title. Paste them one at a time.")
        return found
    if any(titles) and len(titles) > 1:
        raise InputError(f"The table has no column {quoted(unknown[0])}. Add it first, or leave it out.")
    if first + len(titles) > len(content.sides):
        raise InputError("The block runs past the last column. Add an objective or a constraint first.")
    return list(content.sides[first : first + len(titles)])
