"""Which engines to try on a cone, fastest first."""

from collections.abc import Iterator

import numpy as np

from solver.cancel import CancelToken
from solver.cone import Cone
from solver.engines.engine import Engine
from solver.engines.modelled import Modelled
from solver.engines.newton import Newton
from solver.engines.simplex import Simplex
from solver.engines.small import SmallProjection

_SMALL = 100


def choose_engines(cone: Cone, p: float, cancel: CancelToken) -> Iterator[Engine]:
    """Each is built only when those before it have failed the certificate."""
    m, n = cone.shape
    if p in (1, np.inf):
        yield Simplex(
            cone,
            p,
            cancel,
            presolve="off",
            simplex_scale_strategy=0,
            simplex_strategy=4 if cone.k > 1 else 1,
            simplex_dual_edge_weight_strategy=1,
        )
        yield Simplex(cone, p, cancel)
    elif p == 2:
        if m + n <= _SMALL:
            yield SmallProjection(cone)
        yield Newton(cone, cancel)
    yield Modelled(cone, p, cancel)
    yield Modelled(cone, p, cancel, over_directions=True)
