"""An answer as a readable summary."""

from collections.abc import Iterable

from solver.analyses.analysis import Finding
from solver.analyses.explanation import verdicts
from solver.analyses.explanation.explanation import Explanation
from solver.base.phrases import POINT
from solver.base.table import Cell
from solver.cli.console import wrapped
from solver.model.result import Change, Result
from solver.reporting.tables import ranking_table

_DIGITS = 6


def summary(explanation: Explanation, findings: Iterable[Finding]) -> str:
    result = explanation.result
    ranking = ranking_table(explanation)
    # The proved bounds repeat the cost, and so does the length unless objectives have their own prices.
    columns = [0, 1, 2, 3, 6] if result.settings.costs or result.settings.relative else [0, 1, 2, 6]
    rows: list[list[Cell]] = [[*ranking.header], *ranking.rows]
    paragraphs = [
        headline(result),
        _aligned([[row[column] for column in columns] for row in rows]),
        _bullets(explanation.sentences),
    ]
    return "\n\n".join((*paragraphs, *map(finding_text, findings)))


def finding_text(finding: Finding) -> str:
    """Its first table holds the headline figures."""
    table = finding.tables()[0]
    parts = (
        f"{finding.topic}:",
        _bullets(finding.sentences),
        _aligned([[*table.header], *table.rows]) if table.rows else "",
    )
    return "\n".join(part for part in parts if part)


def headline(result: Result) -> str:
    lines = [wrapped(verdicts.verdict(result))]
    for step in result.steps:
        if not isinstance(step, Change | Result):
            lines.append(wrapped(str(verdicts.describe_step(step, result.problem, result.settings)), "  "))
    cost = "" if result.rho is None else f" Cost (ρ): {POINT.short(result.rho, _DIGITS)}."
    check = "Verified against the raw data" if result.verified else "NOT verified"
    lines.append(f"  Status: {result.status}. Norm: {POINT.norm_name(result.settings.norm)}.{cost} {check}.")
    return "\n".join(lines)


def _bullets(sentences: Iterable[str]) -> str:
    return "\n".join(wrapped(sentence, "- ") for sentence in sentences)


def _aligned(rows: list[list[Cell]]) -> str:
    texts = [
        [
            cell if isinstance(cell, str) else "" if cell is None else POINT.short(cell, _DIGITS)
            for cell in row
        ]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)
