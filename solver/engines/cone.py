"""The cone at the plan, in the well-scaled form that the engines take, and the way back from it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from solver.base.arrays import Flags, Floats, Indices, greatest, row_entries, sparse_from_entries
from solver.engines.slack_sides import SlackSides
from solver.model.result import Support
from solver.verify.evidence import Evidence

# A weight below this share of the largest is round-off.
_NO_WEIGHT = 1e-14


@dataclass(frozen=True, eq=False)
class SplitCone:
    """M over parts that are not negative: one for each variable, then a negative one for each `unsigned`."""

    matrix: csr_array
    unsigned: Indices

    def direction(self, parts: Floats) -> Floats:
        n = len(parts) - len(self.unsigned)
        direction = parts[:n].copy()
        direction[self.unsigned] -= parts[n:]
        return direction


@dataclass(frozen=True, eq=False)
class Cone:
    """The feasible directions that worsen no objective: M d ≥ 0, and d ≥ 0 where `signed`.

    M has the binding rows, with equality where `equal`, and then the k negated objectives, so that the last
    k entries of M d are the gains. Rows have a length of about 1, or 0. M is stored row by row.
    With a shortfall the last variable is τ, which the norm leaves out: it is not `counted`.
    """

    rows: Indices
    columns: Indices
    values: Floats
    equal: Flags
    signed: Flags
    k: int
    counted: Flags

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.equal), len(self.signed)

    @cached_property
    def sparse(self) -> csr_array:
        return sparse_from_entries(self.rows, self.columns, self.values, self.shape)

    @cached_property
    def dense(self) -> Floats:
        matrix = np.zeros(self.shape)
        matrix[self.rows, self.columns] = self.values
        return matrix

    @cached_property
    def floors(self) -> Floats:
        """The least value of each variable."""
        return np.where(self.signed, 0.0, -np.inf)

    @cached_property
    def row_ceilings(self) -> Floats:
        """The greatest value of each entry of M d."""
        return np.where(self.equal, 0.0, np.inf)

    def split(self) -> SplitCone:
        n, twin = self.shape[1], ~self.signed[self.columns]
        unsigned = (~self.signed).nonzero()[0]
        rows = np.concatenate((self.rows, self.rows[twin]))
        columns = np.concatenate((self.columns, n + unsigned.searchsorted(self.columns[twin])))
        values, order = np.concatenate((self.values, -self.values[twin])), rows.argsort(kind="stable")
        shape = self.shape[0], n + len(unsigned)
        return SplitCone(sparse_from_entries(rows[order], columns[order], values[order], shape), unsigned)

    def combine(self, multipliers: Floats) -> Floats:
        """Mᵀy."""
        return np.bincount(self.columns, self.values * multipliers[self.rows], self.shape[1]).astype(float)

    def part(self, rows: Flags, columns: Flags, equal: Flags) -> Cone:
        """These rows, which include the objectives, and these variables."""
        entries = rows[self.rows] & columns[self.columns]
        return Cone(
            rows=(np.cumsum(rows) - 1)[self.rows[entries]],
            columns=(np.cumsum(columns) - 1)[self.columns[entries]],
            values=self.values[entries],
            equal=equal[rows],
            signed=self.signed[columns],
            k=self.k,
            counted=self.counted[columns],
        )

    def with_slack(self, sides: csr_array, losses: Floats) -> Cone:
        """With τ as one more variable. The `sides` come before the objectives, which lose `losses` by τ."""
        (m, n), k, added = self.shape, self.k, sides.tocoo()
        lose = np.flatnonzero(losses)
        moved_down = np.where(self.rows < m - k, self.rows, self.rows + sides.shape[0])
        rows = np.concatenate((moved_down, added.row + m - k, lose + m - k + sides.shape[0]))
        order = rows.argsort(kind="stable")
        return Cone(
            rows=rows[order],
            columns=np.concatenate((self.columns, added.col, np.full(len(lose), n)))[order],
            values=np.concatenate((self.values, added.data, -losses[lose]))[order],
            equal=np.append(self.equal, np.zeros(sides.shape[0], dtype=bool)),
            signed=np.append(self.signed, True),
            k=k,
            counted=np.append(self.counted, False),
        )

    def pad(self, ray: Floats) -> Floats:
        """One entry per row of M: the ray on the objectives, and 0 on the binding rows."""
        return np.concatenate((np.zeros(len(self.equal) - self.k), ray))


class Reduction:
    """Builds the `Cone`, and lifts an engine's answer back.

    A row with one entry becomes a sign on its variable, and a variable with both signs drops out. `rows` and
    `kept` are the problem's rows and variables that the cone has.
    """

    def __init__(self, evidence: Evidence) -> None:
        problem, binding = evidence.problem, evidence.binding
        self._problem, self._binding, self._scale = problem, binding, evidence.rules.scale
        self._combine_rows = evidence.combine_rows
        matrix = problem.constraints
        counts = matrix.indptr[1:] - matrix.indptr[:-1]
        at_lower, at_upper = binding.rows.at_lower, binding.rows.at_upper
        binds = at_lower | at_upper
        self._floors, self._ceilings = binding.bounds.at_lower.copy(), binding.bounds.at_upper.copy()
        self._sign_rows = self._take_signs((binds & (counts == 1)).nonzero()[0])
        kept = ~(self._floors & self._ceilings)
        self.kept = kept.nonzero()[0]
        self._column_factors = np.where(self._ceilings, -self._scale, self._scale)

        candidates = (binds & (counts > 1)).nonzero()[0]
        places, columns, values = row_entries(matrix, candidates)
        entries = kept[columns] & (values != 0)
        rows = candidates[places[entries]]
        used = np.zeros(problem.m, dtype=bool)
        used[rows] = True
        self.rows = used.nonzero()[0]
        objective_rows, objective_columns = ((problem.minimized != 0) & kept).nonzero()
        rows = np.concatenate(((used.cumsum() - 1)[rows], objective_rows + len(self.rows)))
        columns = np.concatenate((columns[entries], objective_columns))
        values = np.concatenate((values[entries], problem.minimized[objective_rows, objective_columns]))
        values *= self._column_factors[columns]

        lengths = np.sqrt(np.bincount(rows, values * values, len(self.rows) + problem.k))
        inward = np.concatenate((np.where(at_lower[used], 1.0, -1.0), np.full(problem.k, -1.0)))
        self._row_factors = inward / np.where(lengths > 0, lengths, 1.0)
        self.cone = Cone(
            rows=rows,
            columns=(kept.cumsum() - 1)[columns],
            values=values * self._row_factors[rows],
            equal=np.concatenate(((at_lower & at_upper)[used], np.zeros(problem.k, dtype=bool))),
            signed=(self._floors | self._ceilings)[kept],
            k=problem.k,
            counted=np.ones(len(self.kept), dtype=bool),
        )
        # An objective's gain in the cone's terms, per unit of its gain in the user's terms.
        self.gain_factors = -self._row_factors[len(self.rows) :]
        self._slack_sides = None
        if evidence.slacks and len(self.kept):
            self._slack_sides = SlackSides(problem, evidence.slacks, kept, self._column_factors)
            losses = evidence.slacks.allowances * self.gain_factors * self._slack_sides.unit
            self.cone = self.cone.with_slack(self._slack_sides.matrix, losses)

    def _take_signs(self, singles: Indices) -> list[tuple[float, Indices, Indices, Floats]]:
        """For each sign, the one-entry rows that impose it where no bound does: rows, columns and entries."""
        if not len(singles):
            return []
        matrix, sides = self._problem.constraints, self._binding.rows
        columns, entries = matrix.indices[matrix.indptr[singles]], matrix.data[matrix.indptr[singles]]
        taken = []
        for sign, marked in ((1.0, self._floors), (-1.0, self._ceilings)):
            holds = np.where(sign * entries > 0, sides.at_lower[singles], sides.at_upper[singles])
            new = np.flatnonzero(holds & (entries != 0) & ~marked[columns])
            new = new[np.unique(columns[new], return_index=True)[1]]
            marked[columns[new]] = True
            taken.append((sign, singles[new], columns[new], entries[new]))
        return taken

    @property
    def column_factors(self) -> Floats:
        """For each of the cone's variables, the factor from the user's coefficients to the cone's."""
        return self._column_factors[self.kept]

    def lift_direction(self, direction: Floats) -> Floats:
        lifted = np.zeros(self._problem.n)
        lifted[self.kept] = np.maximum(direction, self.cone.floors)[: len(self.kept)]
        return lifted * self._column_factors + 0.0

    def lift_support(self, multipliers: Floats, objectives: Floats | None = None) -> Support | None:
        """From one multiplier per row of M. The bounds absorb all they can of the minimised `objectives`."""
        m, first, last = self._problem.m, len(self.rows), len(multipliers) - self.cone.k
        signed = np.where(self.cone.equal | (multipliers > 0), multipliers, 0.0)
        weights = signed[last:]
        weights = np.where(weights > _NO_WEIGHT * greatest(weights), weights, 0.0) * self.gain_factors
        total = weights.sum()
        if not 0 < total < np.inf:
            return None
        weights /= total
        if self._slack_sides:
            rows, off_bounds = np.split(self._slack_sides.lift(signed[first:last] / total, weights), [m])
        else:
            rows, off_bounds = np.zeros(m), np.zeros(self._problem.n)
        rows[self.rows] += signed[:first] * self._row_factors[:first] / total
        rest = weights @ (self._problem.minimized if objectives is None else objectives)
        rest -= self._combine_rows(rows) + off_bounds
        bounds = np.where(np.where(rest > 0, self._floors, self._ceilings), rest, 0.0)
        for sign, sign_rows, columns, entries in self._sign_rows:
            absorbed = np.where(sign * bounds[columns] > 0, bounds[columns], 0.0)
            rows[sign_rows] += absorbed / entries
            bounds[columns] -= absorbed
        return Support(weights, rows + 0.0, bounds + off_bounds)
