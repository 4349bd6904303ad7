"""An answer as a readable summary."""

from collections.abc import Iterable, Sequence

from solver.analyses.analysis import Finding
from solver.analyses.explanation import verdicts
from solver.analyses.explanation.explanation import Explanation
from solver.analyses.standing.standing import Standing
from solver.base.phrases import POINT
from solver.base.table import Cell, Table
from solver.cli.console import wrapped
from solver.model.result import Change, Result
from solver.reporting.tables import ranking_table

_DIGITS = 6


def summary(explanation: Explanation, findings: Sequence[Finding]) -> str:
    """How good the plan is, then what would have to differ, then whatever else was asked.

    With whole numbers the first has been shown already, so that it need not wait for the second.
    """
    result, warnings = explanation.result, explanation.warnings()
    standing = next((found for found in findings if isinstance(found, Standing)), None)
    paragraphs, advice = [], []
    if standing is not None:
        if result.whole is None:
            paragraphs.append(standing_text(standing))
        if offer := explanation.shortfall_advice(standing):
            advice.append(f"{offer[1]} Try: --measure percent --shortfall {POINT.percent(offer[0])}")
    if explanation.doubts and warnings and not advice and result.settings.measure != "percent":
        advice.append("Try: --measure percent")
    ranking, amount = ranking_table(explanation), verdicts.wording_of(result).amount
    ranking = ranking.filled(
        [*row[:2], *(amount(c, POINT, _DIGITS) if isinstance(c, float) else c for c in row[2:])]
        for row in ranking.rows
    )
    # The proved bounds repeat the cost, and so does the length unless objectives have their own prices.
    columns = [0, 1, 2, 3, 6] if result.settings.costs or result.settings.relative else [0, 1, 2, 6]
    paragraphs += [
        _lines("What would have to differ?", _bullets((*warnings, *advice)), headline(result)),
        _aligned(ranking, columns),
        _bullets(sentence for sentence in explanation.sentences if sentence not in warnings),
    ]
    return "\n\n".join((*paragraphs, *(finding_text(found) for found in findings if found is not standing)))


def standing_text(standing: Standing) -> str:
    first, *rest = standing.sentences
    return f"{_lines(wrapped(first), _bullets(rest))}\n\n{_aligned(standing.tables()[0])}"


def finding_text(finding: Finding) -> str:
    """Its first table holds the headline figures."""
    topic = finding.topic if finding.topic.endswith("?") else f"{finding.topic}:"
    return _lines(topic, _bullets(finding.sentences), _aligned(finding.tables()[0]))


def headline(result: Result) -> str:
    lines = [wrapped(verdicts.verdict(result))]
    for step in result.steps:
        if not isinstance(step, Change | Result):
            lines.append(wrapped(str(verdicts.describe_step(step, result.problem, result.settings)), "  "))
    wording, kind = verdicts.wording_of(result), "Norm" if result.settings.measure == "norm" else "Measure"
    cost = "" if result.rho is None else f" Cost (ρ): {wording.amount(result.rho, POINT, _DIGITS)}."
    check = verdicts.check_phrase(result)
    lines.append(
        f"  Status: {result.status}. {kind}: {wording.measure(result.settings, POINT)}.{cost} {check}."
    )
    return "\n".join(lines)


def _lines(*parts: str) -> str:
    return "\n".join(filter(None, parts))


def _bullets(sentences: Iterable[str]) -> str:
    return "\n".join(wrapped(sentence, "- ") for sentence in sentences)


def _aligned(table: Table, columns: Sequence[int] | None = None) -> str:
    """By default, the columns that are not empty."""
    if columns is None:
        columns = [c for c in range(len(table.header)) if any(row[c] not in (None, "") for row in table.rows)]
    rows: list[Sequence[Cell]] = [table.header, *table.rows]
    texts = [[_text(row[c]) for c in columns] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "" if cell is None else POINT.short(cell, _DIGITS)
