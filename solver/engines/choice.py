"""Which engines to try on a cone, fastest first."""

from collections.abc import Iterator

import numpy as np

from solver.base.cancel import CancelToken
from solver.engines.cone import Cone
from solver.engines.conic import Conic
from solver.engines.engine import Engine, Widened
from solver.engines.face import Face
from solver.engines.guided import Guided
from solver.engines.modelled import Modelled
from solver.engines.narrowing import Narrowing
from solver.engines.newton import Newton
from solver.engines.power import PowerNewton
from solver.engines.sifting import Sifting
from solver.engines.simplex import Shortest, WithinBox
from solver.engines.small import SmallProjection
from solver.engines.uncounted import UncountedNewton

_SMALL, _MODERATE = 70, 400
_SHARED_ROWS, _SHARED_ENTRIES = 150, 5_000
_LARGE = 20_000
_POWERS = (1.35, 40)


def choose_engines(cone: Cone, p: float, cancel: CancelToken) -> Iterator[Engine]:
    """Each is built only when those before it have failed the certificate."""
    narrowing = Narrowing(cone)
    return map(narrowing.around, _engines(narrowing.cone, p, cancel))


def engines_on_face(cone: Cone, p: float, cancel: CancelToken) -> list[Engine]:
    """What to try first once the plan is known to be weakly efficient."""
    if sum(cone.shape) <= _SMALL or not cone.shape[1]:
        return []
    narrowing = Narrowing(cone)
    cancelling = narrowing.around(Newton(narrowing.cone, cancel)).shoot(np.ones(cone.k)).multipliers
    face = Face(cone, cancelling)
    return [face, Widened(next(_engines(face.cone, p, cancel)), face.widen)]


def worth_sharing(cone: Cone) -> bool:
    """Whether a solve takes long enough to pay for a guide, or for a thread."""
    return cone.k > 1 and min(cone.shape) >= _SHARED_ROWS and len(cone.values) >= _SHARED_ENTRIES


def suits_interior_points(cone: Cone) -> bool:
    """Large and sparse. From d = 0, where everything binds, the simplex method stalls on such a cone."""
    m, n = cone.shape
    return min(m, n) >= _SHARED_ROWS and _SHARED_ENTRIES <= len(cone.values) <= m * n / 20


def start_from(engine: Engine, other: Engine) -> None:
    """Let a new engine for the same cone go on from where `other` stands, if that helps."""
    new, old = (getattr(each, "engine", each) for each in (engine, other))
    if type(new) is type(old) and hasattr(new, "start_from"):
        new.start_from(old)


def _engines(cone: Cone, p: float, cancel: CancelToken) -> Iterator[Engine]:
    m, n = cone.shape
    if p == 1:
        yield WithinBox(cone, cancel, large=suits_interior_points(cone) and cone.k > 1)
        yield WithinBox(cone, cancel, careful=True)
    elif p == np.inf:
        if Sifting.suits(cone):
            yield Sifting(cone, cancel)
        yield (Guided if worth_sharing(cone) and cone.counted.all() else Shortest)(cone, cancel)
        # Near a distance of 0 the shortest direction is huge. 0 is 0 in every norm, so p = 2 can prove it.
        yield Newton(cone, cancel)
        yield Shortest(cone, cancel, careful=True)
    elif not cone.counted.all():
        if p == 2:
            yield UncountedNewton(cone, cancel)
    elif p == 2:
        if m + n <= _SMALL:
            yield SmallProjection(cone)
        yield Newton(cone, cancel)
        # It squares no matrix, so it copes with variables of very different sizes.
        if _SMALL < m + n <= _MODERATE:
            yield SmallProjection(cone)
    elif _POWERS[0] <= p <= _POWERS[1]:
        yield PowerNewton(cone, p, cancel)
    yield Conic(cone, p, cancel, max_step_fraction=0.9, min_switch_step_length=1e-3)
    if p > 1:
        # A distance of 0 may need huge multipliers, which only the simplex method finds.
        yield WithinBox(cone, cancel, careful=True)
    # On a large cone the rest could take minutes, and add little to one interior-point run.
    if len(cone.values) > _LARGE and p in (1, 2, np.inf):
        return
    yield Conic(cone, p, cancel, max_step_fraction=0.7, min_switch_step_length=1e-3, max_iter=400)
    yield Conic(cone, p, cancel)
    yield Modelled(cone, p, cancel, over_directions=True)
    yield Modelled(cone, p, cancel, exact=False)
