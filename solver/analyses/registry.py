"""The analyses that need no argument. The command line gives each a flag."""

from solver.analyses.analysis import Analysis, Finding
from solver.analyses.standing.better import BETTER_PLAN, RELATIVE_GAP

# Of two with the same kind of finding, the later one counts.
ANALYSES: tuple[Analysis[Finding], ...] = (BETTER_PLAN, RELATIVE_GAP)
