"""The analyses that need no argument. The command line gives each a flag."""

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.priorities.priorities import PRIORITIES
from solver.analyses.shortfall_curve.curve import SHORTFALL_CURVE
from solver.analyses.standing.better import BETTER_PLAN, RELATIVE_GAP
from solver.analyses.standing.standing import STANDING

# Of two with the same kind of finding, the later one counts.
ANALYSES: tuple[Analysis[Finding], ...] = (STANDING, PRIORITIES, SHORTFALL_CURVE, BETTER_PLAN, RELATIVE_GAP)
