"""The examples that ship with the application."""

from dataclasses import dataclass, field, replace

import numpy as np

from solver.base.errors import InputError
from solver.base.resources import example_path
from solver.formats.reading import read
from solver.formats.sessions.session import Session
from solver.model.problem import Notice
from solver.model.settings import Limit, Settings

FIRST_EXAMPLE = "bakery"

_PAPER = "Example 1 of Naghavi, Foroughi and Zarepisheh (2019)."
_FOREST = "Simulated schedules from DESDEO, by the Multiobjective Optimization Group (MIT licence)."
_STIGLER = "Food data of George Stigler (1945), from symbiogenesis/StiglerDiet (Apache-2.0)."


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    blurb: str
    credit: str
    model_file: str
    plan_file: str | None = None
    settings: Settings = field(default_factory=Settings)
    whole: bool = False  # whether every variable must be whole, though the file does not say so


EXAMPLES = (
    Example(
        "bakery",
        "A bakery",
        "A bakery wants more profit from less energy, and bakes 20 trays of bread and 40 of cakes. "
        "Change any number, or drag the plan in the picture, and the answer follows.",
        "Made up for IMOLP.",
        "bakery.csv",
    ),
    Example(
        "paper",
        "The paper's example",
        "Three objectives, two variables, and a plan that is not efficient. "
        "The smallest change makes the objectives cancel; the second smallest does not.",
        _PAPER,
        "paper.csv",
    ),
    Example(
        "paper-limit",
        "The paper's example with a limit",
        'Here "c3" may move by at most 0.95, which is too little on its own. '
        "The smallest allowed change moves two objectives.",
        _PAPER,
        "paper.csv",
        settings=Settings(limits={"c3": Limit(0.95)}),
    ),
    Example(
        "production",
        "A production plan",
        "A workshop weighs profit against reusing offcuts, and this month's plan is already efficient. "
        "Try 0 shelves and 35 desks to see what would have to change.",
        "Made up for IMOLP.",
        "production.csv",
    ),
    Example(
        "stigler",
        "Stigler's diet",
        "A day's spending on 77 foods, for low cost and much calcium and vitamin B2. "
        "The answer shows which prices would have to differ for this diet to be efficient.",
        _STIGLER,
        "stigler.csv",
        "stigler.plan.txt",
    ),
    Example(
        "stigler-1939",
        "Stigler's own diet (infeasible)",
        "The five foods that Stigler chose, with rounded amounts that fall 8 calories short. "
        "Move it to the nearest feasible plan to get an answer.",
        _STIGLER,
        "stigler.csv",
        "stigler-1939.plan.txt",
    ),
    Example(
        "forest",
        "A forest plan",
        "Each of 81 stands gets one of its schedules, 948 in all, for value, stock and harvest. "
        "The answer shows which forecasts would have to be wrong for this choice to be efficient.",
        _FOREST,
        "forest.csv",
        "forest.plan.txt",
    ),
    Example(
        "forest-whole",
        "The forest plan in whole numbers",
        "The same forest, where a stand cannot be split between schedules. "
        "Its change is measured in percent, since that search is the quicker one.",
        _FOREST,
        "forest.csv",
        "forest.plan.txt",
        Settings(measure="percent"),
        whole=True,
    ),
    Example(
        "projects",
        "Choosing projects (whole numbers)",
        "Seven projects, each taken whole or not at all, for savings and for CO2 avoided. This choice is "
        "efficient, though no weights select it. With fractions allowed it would look 16.6% short.",
        "Made up for IMOLP.",
        "projects.csv",
    ),
)


def load_example(name: str) -> Session:
    example = next((example for example in EXAMPLES if example.name == name), None)
    if example is None:
        raise InputError(f'There is no example "{name}". Choose from {", ".join(e.name for e in EXAMPLES)}.')
    plan = None if example.plan_file is None else example_path(example.plan_file)
    session = read(example_path(example.model_file), point=plan)
    notices = (Notice("example", f"{example.blurb} {example.credit}"), *session.problem.notices)
    integer = np.ones(session.problem.n, dtype=bool) if example.whole else session.problem.integer
    return replace(
        session, problem=replace(session.problem, notices=notices, integer=integer), settings=example.settings
    )
