"""The bounded dual simplex method with an explicit dense basis inverse, as compiled kernels.

It maximises `cost . x` subject to `A x - s = 0` and `low <= (x, s) <= high`. The variables are the
n columns x, followed by the row activities s. The leaving variable is chosen by dual steepest edge,
and the entering one by the bound-flipping (long-step) ratio test.

Every variable has two finite bounds, so any basis is dual feasible once each nonbasic variable is
at the bound that its reduced cost favours. The branch and cut can therefore jump between any two
subproblems with no phase 1 and no stored bases, and can stop at any pivot with usable duals.

Where a row's activity is basic, its column of the inverse is a unit vector and is not stored. Only
the other rows, the *tight* ones, have a stored column, so slack cuts cost little.
"""

from typing import NamedTuple

import numpy as np

from demandmatch.compiling.jit import ZERO, kernel
from demandmatch.model.arrays import Flags, Floats, Ints

SOLVED, CUT_OFF, INFEASIBLE, UNFINISHED = range(4)
# The entries of `SimplexBasis.counters`.
WORK, AGE, OBJECTIVE, WIDTH = range(4)

_FEASIBLE = 1e-9
"""The primal tolerance: by how much a variable may be outside its bounds."""
_TIED = 1e-13
"""The dual tolerance: by how much a reduced cost may have the wrong sign."""
_NEGLIGIBLE = 1e-12
"""A smaller entry of the inverse, or of a transformed column, counts as 0."""
_LEAST_PIVOT = 1e-9


class SparseMatrix(NamedTuple):
    """The matrix A in compressed rows and in compressed columns, and the objective."""

    row_start: Ints
    row_column: Ints
    row_entry: Floats
    column_start: Ints
    column_row: Ints
    column_entry: Floats
    cost: Floats


class SimplexBasis(NamedTuple):
    """A basis with its solution. `low`, `high` and `value` have an entry for each variable."""

    low: Floats
    high: Floats
    value: Floats
    reduced: Floats
    """Each variable's reduced cost. That of a row's activity is the row's dual value."""
    place: Ints
    """Each variable's row of the inverse, or -1 if it is not basic."""
    basic: Ints
    """The basic variable of each row of the inverse."""
    stored_at: Ints
    """Each tight row's column of `inverse`."""
    tight: Ints
    """The row of A for each of the first `counters[WIDTH]` columns of `inverse`; -1 if it is
    unused.
    """
    inverse: Floats
    norm: Floats
    """The squared length of each row of the inverse, for steepest-edge pricing."""
    counters: Floats
    """`WORK` in nanoseconds of deterministic time (estimated, not measured), `AGE` in pivots since
    the last inversion, the `OBJECTIVE` value, and the `WIDTH` of `inverse` that is in use.
    """


class SimplexScratch(NamedTuple):
    """Work arrays. `shift` is a right-hand side, and `column` is the inverse times that."""

    alpha: Floats
    """The pivot row. After `INFEASIBLE`, its entries for the row activities are a Farkas ray."""
    ratio: Floats
    """Each variable's breakpoint in the ratio test."""
    heap: Ints
    """The ratio test's candidates, as a binary heap by `ratio`."""
    column: Floats
    shift: Floats
    packed: Floats
    """The entries of `shift` for the tight rows, in the order of the inverse's columns."""
    listed: Ints
    """The indices of the nonzeros of `packed`, or of `column`."""
    backup: Floats
    """The rows of the inverse as they were before strong branching changed them."""
    unsaved: Flags
    """For each row of the inverse, whether a pivot must copy it to `backup` before changing it."""


@kernel
def transpose(matrix: SparseMatrix) -> None:
    """Fill in the matrix's compressed columns from its compressed rows."""
    start = matrix.column_start
    start[:] = 0
    for j in matrix.row_column:
        start[j] += 1
    for j in range(1, len(start)):
        start[j] += start[j - 1]
    for i in range(len(matrix.row_start) - 1):
        for t in range(matrix.row_start[i], matrix.row_start[i + 1]):
            j = matrix.row_column[t]
            start[j] -= 1
            matrix.column_row[start[j]], matrix.column_entry[start[j]] = i, matrix.row_entry[t]


@kernel
def _add_column(matrix: SparseMatrix, scratch: SimplexScratch, j: int, amount: float) -> None:
    """Add a multiple of a variable's column to `shift`."""
    n = len(matrix.cost)
    if j >= n:
        scratch.shift[j - n] -= amount
    else:
        for t in range(matrix.column_start[j], matrix.column_start[j + 1]):
            scratch.shift[matrix.column_row[t]] += amount * matrix.column_entry[t]


@kernel
def _apply_inverse(basis: SimplexBasis, scratch: SimplexScratch) -> None:
    """Set `column` to the inverse times `shift` (FTRAN), and clear `shift`."""
    size, width, count = len(basis.basic), int(basis.counters[WIDTH]), 0
    n, shift, packed, listed = (
        len(basis.value) - size,
        scratch.shift,
        scratch.packed,
        scratch.listed,
    )
    for b in range(width):
        packed[b] = shift[basis.tight[b]] if basis.tight[b] >= 0 else 0.0
        listed[count] = b
        count += packed[b] != 0
    for r in range(size):
        row, total = basis.inverse[r], -shift[basis.basic[r] - n] if basis.basic[r] >= n else 0.0
        if 8 * count > width + 16:  # A dense product is quicker unless nonzeros are rare.
            for b in range(width):
                total += row[b] * packed[b]
        else:
            # An unsigned index spares the compiled code a test for negative ones.
            for k in range(count):
                total += row[np.uint64(listed[k])] * packed[np.uint64(listed[k])]
        scratch.column[r] = total
    shift[:] = 0.0
    basis.counters[WORK] += size * (4 + min(count, width / 8) * (1 + size / 300))


@kernel
def _update_basic_values(basis: SimplexBasis, scratch: SimplexScratch) -> None:
    """Move the basic variables to make up for the nonbasic moves that are summed in `shift`."""
    _apply_inverse(basis, scratch)
    for r in range(len(basis.basic)):
        basis.value[basis.basic[r]] -= scratch.column[r]


@kernel
def _update_inverse(basis: SimplexBasis, scratch: SimplexScratch, r: int, entering: int) -> None:
    """Pivot: `entering`, whose transformed column is in `column`, replaces the r-th basic
    variable."""
    inverse, size, width = basis.inverse, len(basis.basic), int(basis.counters[WIDTH])
    n, leaving, column = len(basis.value) - size, basis.basic[r], scratch.column
    # A row whose activity leaves the basis becomes tight, and gets the stored column `free`. One
    # whose activity enters gives up its stored column, `gone`.
    free = 0
    while free < width and basis.tight[free] >= 0:
        free += 1
    if leaving >= n and free == width:
        width += 1
        basis.counters[WIDTH] = width
    touched = 0
    for k in range(size):
        if k == r or abs(column[k]) > _NEGLIGIBLE:
            scratch.listed[touched] = k
            touched += 1
            if scratch.unsaved[k]:
                scratch.unsaved[k] = False
                row, copy = inverse[k], scratch.backup[k]
                for b in range(width):
                    copy[b] = row[b]
    pivot, scale, norm = inverse[r], 1 / column[r], 0.0
    if leaving >= n:
        basis.stored_at[leaving - n], basis.tight[free], pivot[free] = free, leaving - n, -1.0
    gone = basis.stored_at[entering - n] if entering >= n else -1
    if gone >= 0:
        basis.tight[gone], pivot[gone] = -1, 0.0
        for k in scratch.listed[:touched]:
            inverse[k, gone] = 0.0
    for b in range(width):
        pivot[b] = pivot[b] * scale if abs(pivot[b]) > _NEGLIGIBLE else 0.0
        norm += pivot[b] * pivot[b]
    basis.place[leaving], basis.place[entering], basis.basic[r] = -1, r, entering
    basis.norm[r] = norm + 1e-12 + (entering >= n)
    for k in scratch.listed[:touched]:
        if k != r:
            row, factor, norm = inverse[k], column[k], 1e-12 + (basis.basic[k] >= n)
            for b in range(width):
                entry = row[b] - factor * pivot[b]
                row[b] = entry
                norm += entry * entry
            basis.norm[k] = norm
    basis.counters[WORK] += 4 * size + touched * (10 + width / 3)
    basis.counters[AGE] += 1


@kernel
def invert(matrix: SparseMatrix, basis: SimplexBasis, scratch: SimplexScratch) -> None:
    """Recompute the inverse, the duals and the values. Dependent columns leave the basis."""
    n, size = len(matrix.cost), len(basis.basic)
    # Start from the basis of all row activities, and pivot in each column that was basic: `wanted`.
    wanted = scratch.heap
    for j in range(n + size):
        wanted[j], basis.place[j] = basis.place[j] >= 0, j - n if j >= n else -1
    for r in range(size):
        basis.basic[r], basis.norm[r] = n + r, 1.0
        for b in range(int(basis.counters[WIDTH])):
            basis.inverse[r, b] = 0.0
    basis.counters[WIDTH] = 0
    for j in range(n):
        if wanted[j]:
            _add_column(matrix, scratch, j, 1.0)
            _apply_inverse(basis, scratch)
            best, largest = -1, _LEAST_PIVOT
            for r in range(size):
                if not wanted[basis.basic[r]] and abs(scratch.column[r]) > largest:
                    best, largest = r, abs(scratch.column[r])
            if best >= 0:
                _update_inverse(basis, scratch, best, j)
    reduced = basis.reduced
    for j in range(n + size):
        reduced[j] = matrix.cost[j] if j < n else 0.0
    for r in range(size):
        if basis.basic[r] < n:
            for b in range(int(basis.counters[WIDTH])):
                reduced[n + basis.tight[b]] += matrix.cost[basis.basic[r]] * basis.inverse[r, b]
    for i in range(size):
        for t in range(matrix.row_start[i], matrix.row_start[i + 1]):
            reduced[matrix.row_column[t]] -= reduced[n + i] * matrix.row_entry[t]
    for j in range(n + size):
        if basis.place[j] >= 0:
            reduced[j] = basis.value[j] = 0.0
        elif basis.value[j] != 0:
            _add_column(matrix, scratch, j, basis.value[j])
    _update_basic_values(basis, scratch)
    basis.counters[AGE] = 0
    basis.counters[WORK] += size * size + 2 * len(matrix.row_entry)


@kernel
def extend_basis(matrix: SparseMatrix, old: SimplexBasis, new: SimplexBasis, kept: Ints) -> None:
    """Fill `new` with the old basis on the `kept` rows, and with each added row's activity basic.

    The activities of the dropped rows must be basic.
    """
    n, size, count = len(matrix.cost), len(new.basic), len(kept)
    r = width = 0
    for i in range(count):
        if old.place[n + kept[i]] < 0:
            new.stored_at[i], new.tight[width] = width, i
            width += 1
    for j in range(n + size):
        was = j if j < n else n + kept[j - n] if j < n + count else -1
        new.place[j] = -1
        if was >= 0:
            new.value[j], new.reduced[j] = old.value[was], old.reduced[was]
            if old.place[was] < 0:
                continue
            for b in range(width):
                new.inverse[r, b] = old.inverse[old.place[was], old.stored_at[kept[new.tight[b]]]]
        else:
            for t in range(matrix.row_start[j - n], matrix.row_start[j - n + 1]):
                column, entry = matrix.row_column[t], matrix.row_entry[t]
                new.value[j] += entry * new.value[column]
                if new.place[column] >= 0:
                    row, other = new.inverse[r], new.inverse[new.place[column]]
                    for b in range(width):
                        row[b] += entry * other[b]
        norm = 1e-12 + (j >= n)
        for b in range(width):
            norm += new.inverse[r, b] * new.inverse[r, b]
        new.place[j], new.basic[r], new.norm[r] = r, j, norm
        r += 1
    new.counters[WIDTH] = width
    new.counters[WORK] += size * (3 * width + size / 4) + 6 * len(matrix.row_entry)


@kernel
def _move_to_bounds(matrix: SparseMatrix, basis: SimplexBasis, scratch: SimplexScratch) -> None:
    """Restore dual feasibility: put each nonbasic variable at the bound its reduced cost
    favours."""
    objective = 0.0
    for j in range(len(basis.value)):
        if basis.place[j] < 0:
            reduced, value = basis.reduced[j], basis.value[j]
            up = reduced > 0 if abs(reduced) > 10 * _TIED else value >= basis.high[j]
            target = basis.high[j] if up else basis.low[j]
            if target != value:
                _add_column(matrix, scratch, j, target - value)
                basis.value[j] = target
            objective += reduced * target
    _update_basic_values(basis, scratch)
    basis.counters[OBJECTIVE] = objective
    basis.counters[WORK] += 3 * len(basis.value)


@kernel
def _sift_down(heap: Ints, ratio: Floats, at: int, count: int) -> None:
    moved = heap[at]
    while 2 * at + 1 < count:
        child = 2 * at + 1
        if child + 1 < count and ratio[heap[child + 1]] < ratio[heap[child]]:
            child += 1
        if ratio[heap[child]] >= ratio[moved]:
            break
        heap[at], at = heap[child], child
    heap[at] = moved


@kernel
def _pivot_row(
    matrix: SparseMatrix, basis: SimplexBasis, scratch: SimplexScratch, r: int, sign: float
) -> None:
    """Set `alpha` to `sign` times row r of the simplex tableau."""
    n, alpha, work = len(matrix.cost), scratch.alpha, 0
    alpha[:] = 0.0
    width = int(basis.counters[WIDTH])
    for b in range(width + (basis.basic[r] >= n)):
        i = basis.tight[b] if b < width else basis.basic[r] - n
        rho = sign * basis.inverse[r, b] if b < width else -sign
        if abs(rho) > _NEGLIGIBLE and i >= 0:
            alpha[n + i] = -rho
            for t in range(matrix.row_start[i], matrix.row_start[i + 1]):
                alpha[np.uint64(matrix.row_column[t])] += rho * matrix.row_entry[t]
            work += 5 + matrix.row_start[i + 1] - matrix.row_start[i]
    basis.counters[WORK] += work + 4 * len(alpha)


@kernel
def _ratio_test(
    matrix: SparseMatrix, basis: SimplexBasis, scratch: SimplexScratch, excess: float
) -> int:
    """Return the entering variable, or -1 if the dual is unbounded.

    `excess` is the leaving variable's infeasibility. Variables whose breakpoints are passed flip to
    their other bound.
    """
    alpha, ratio, heap = scratch.alpha, scratch.ratio, scratch.heap
    count = ZERO
    for j in range(len(alpha)):
        if abs(alpha[j]) > _LEAST_PIVOT and basis.place[j] < 0:
            room = basis.high[j] - basis.value[j] if alpha[j] > 0 else basis.value[j] - basis.low[j]
            if room > 0:
                ratio[j], heap[count] = max(0.0, -basis.reduced[j] / alpha[j]), j
                count += 1
    basis.counters[WORK] += 8 * count
    for at in range(count // 2 - 1, -1, -1):
        _sift_down(heap, ratio, at, count)
    # Pass breakpoints until flipping their variables would remove the infeasibility. Those
    # variables collect in heap[count:total], the latest first.
    total, largest = count, 0.0
    while count and excess > _FEASIBLE / 2:
        j, count = heap[0], count - 1
        heap[0], heap[count] = heap[count], j
        _sift_down(heap, ratio, ZERO, count)
        excess -= abs(alpha[j]) * (basis.high[j] - basis.low[j])
        largest = max(largest, abs(alpha[j]))
    if excess > _FEASIBLE / 2:
        return -1
    # A small pivot spoils the inverse: stop short of it, or take a larger one that is tied with it.
    last = count
    while abs(alpha[heap[last]]) < 1e-4 * largest:
        last += 1
    entering: int = heap[last]
    # As in Harris's test, `reach` is the longest step that stays within the dual tolerance.
    reach = ratio[entering] + _TIED / abs(alpha[entering])
    tied = last == count
    while tied and count and ratio[heap[0]] <= reach:
        j, count = heap[0], count - 1
        heap[0] = heap[count]
        _sift_down(heap, ratio, ZERO, count)
        reach = min(reach, ratio[j] + _TIED / abs(alpha[j]))
        if abs(alpha[j]) > abs(alpha[entering]):
            entering = j
    for at in range(last + 1, total):
        j = heap[at]
        target = basis.high[j] if alpha[j] > 0 else basis.low[j]
        _add_column(matrix, scratch, j, target - basis.value[j])
        basis.value[j] = target
    if last + 1 < total:
        _update_basic_values(basis, scratch)
    basis.counters[WORK] += 30 * (total - count)
    return entering


@kernel
def optimise(
    matrix: SparseMatrix, basis: SimplexBasis, scratch: SimplexScratch, cutoff: float, pivots: int
) -> int:
    """Pivot until the LP is solved, infeasible, below `cutoff` or out of pivots. Return which."""
    value, reduced, alpha = basis.value, basis.reduced, scratch.alpha
    _move_to_bounds(matrix, basis, scratch)
    while basis.counters[OBJECTIVE] >= cutoff:
        r, worst = -1, 0.0
        for k in range(len(basis.basic)):
            j = basis.basic[k]
            excess = max(value[j] - basis.high[j], basis.low[j] - value[j])
            if excess > _FEASIBLE and excess * excess > worst * basis.norm[k]:
                r, worst = k, excess * excess / basis.norm[k]
        if r < 0:
            return SOLVED
        if pivots == 0:
            return UNFINISHED
        pivots -= 1
        leaving = basis.basic[r]
        over = value[leaving] > basis.high[leaving]
        bound = basis.high[leaving] if over else basis.low[leaving]
        _pivot_row(matrix, basis, scratch, r, 1.0 if over else -1.0)
        entering = _ratio_test(matrix, basis, scratch, abs(value[leaving] - bound))
        if entering < 0:
            return INFEASIBLE
        _add_column(matrix, scratch, entering, 1.0)
        _apply_inverse(basis, scratch)
        if abs(abs(scratch.column[r]) - abs(alpha[entering])) > 1e-3 * abs(alpha[entering]):
            # The pivot row and column disagree, so have the caller recompute the inverse.
            basis.counters[AGE] = 1e18
            return UNFINISHED
        step = (value[leaving] - bound) / scratch.column[r]
        for k in range(len(basis.basic)):
            value[basis.basic[k]] -= step * scratch.column[k]
        value[entering] += step
        value[leaving] = bound
        _update_inverse(basis, scratch, r, entering)
        theta, objective = reduced[entering] / alpha[entering], 0.0
        for j in range(len(alpha)):
            reduced[j] = reduced[j] - theta * alpha[j] if basis.place[j] < 0 else 0.0
            objective += reduced[j] * value[j]
        basis.counters[OBJECTIVE] = objective
    return CUT_OFF


@kernel
def _copy(source: SimplexBasis, copy: SimplexBasis) -> None:
    """Copy a basis, except for its bounds, its inverse and its count of work."""
    for j in range(len(source.value)):
        copy.value[j], copy.reduced[j] = source.value[j], source.reduced[j]
        copy.place[j] = source.place[j]
    for r in range(len(source.basic)):
        copy.basic[r], copy.norm[r] = source.basic[r], source.norm[r]
        copy.stored_at[r], copy.tight[r] = source.stored_at[r], source.tight[r]
    for entry in range(AGE, WIDTH + 1):
        copy.counters[entry] = source.counters[entry]


@kernel
def strong_branch(
    matrix: SparseMatrix,
    basis: SimplexBasis,
    scratch: SimplexScratch,
    spare: SimplexBasis,
    variables: Ints,
    limits: Floats,
    cutoff: float,
    pivots: int,
    found: Floats,
) -> int:
    """Try each variable at most `limits[k, 0]` and at least `limits[k, 1]`, restoring the basis.

    `found[k]` gets the two LP values after at most so many pivots each, or -1e300 for an infeasible
    child. It stops after a variable with a child below `cutoff`, and returns how many variables it
    has tried. `spare` is scratch space for a copy of the basis.
    """
    size, width = len(basis.basic), int(basis.counters[WIDTH])
    _copy(basis, spare)
    for k in range(len(variables)):
        j = variables[k]
        low, high = basis.low[j], basis.high[j]
        for side in range(2):
            basis.low[j], basis.high[j] = (limits[k, 1], high) if side else (low, limits[k, 0])
            scratch.unsaved[:] = True
            failed = optimise(matrix, basis, scratch, cutoff, pivots) == INFEASIBLE
            found[k, side] = -1e300 if failed else basis.counters[OBJECTIVE]
            for r in range(size):
                if not scratch.unsaved[r]:
                    row, copy = basis.inverse[r], scratch.backup[r]
                    for b in range(width):
                        row[b] = copy[b]
                    for b in range(width, int(basis.counters[WIDTH])):
                        row[b] = 0.0
                    basis.counters[WORK] += 10 + width / 2
            _copy(spare, basis)
        basis.low[j], basis.high[j] = low, high
        scratch.unsaved[:] = False
        if min(found[k, 0], found[k, 1]) < cutoff:
            return k + 1
    return len(variables)
