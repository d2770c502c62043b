"""Tabu search for a multiple-choice multidimensional knapsack with few rows, held densely.

A solution takes one *option* from each group, and an option has a weight in every row. A *move*
replaces one group's option. The objective is a constraint too: row 0 asks for more profit than the
best solution so far has. So the search minimises the weighted sum of all rows' violations, and a
sum of 0 is a new best solution, upon which row 0 is tightened.

Each step evaluates every move and every pair of moves, in vectorised floats, and makes the best
that leads to a solution not yet visited. Visited solutions are remembered by their hashes. Whether
a solution is feasible is decided by the slacks, which are kept in integers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from demandmatch.compiling.jit import kernel
from demandmatch.search.network import Flags, Ints

BLOCK, ROWS_AT_ONCE = 32, 4
"""Moves and rows are padded to multiples of these."""
_BARRED = np.float32(1e30)
_NONE = np.float32(0.0)
_HASH_BITS = 18

Singles = NDArray[np.float32]


class TabuState(NamedTuple):
    """The problem and the current solution. Move 0 changes nothing, and pairs with any other."""

    weight: Ints
    """For each option and row."""
    penalty: Singles
    """For each row, the cost of a unit of violation."""
    key: Ints
    """A random number for each option. A solution's hash is their exclusive or."""
    group: Ints
    """For each move. The moves of a group are adjacent."""
    option: Ints
    """For each move, the option that it brings in."""
    current: Ints
    """For each group, its option."""
    best: Ints
    slack: Ints
    """For each row. It is negative where the row is violated."""
    change: Singles
    """For each row and move, the change of the load times the row's penalty."""
    violation: Singles
    """Scratch for each move."""
    visited: Flags


def new_tabu_state(
    weight: Ints, start: Ints, current: Ints, slack: Ints, penalty: Singles, seed: int
) -> TabuState:
    """Group g has the options start[g]:start[g + 1]. `slack` is what `current` leaves."""
    rows = -len(slack) % ROWS_AT_ONCE
    owner = np.repeat(np.arange(len(current)), np.diff(start))
    option = np.concatenate((current[:1], np.delete(np.arange(len(weight)), current)))
    state = TabuState(
        weight=np.pad(weight, ((0, 0), (0, rows))),
        penalty=np.pad(penalty, (0, rows)),
        key=np.random.default_rng(seed).integers(1 << _HASH_BITS, size=len(weight)),
        group=np.concatenate(([-1], owner[option[1:]])),
        option=option,
        current=current.copy(),
        best=current.copy(),
        slack=np.pad(slack, (0, rows)),
        change=np.zeros((len(slack) + rows, len(option) + -len(option) % BLOCK), np.float32),
        violation=np.zeros(len(option) + BLOCK, np.float32),
        visited=np.zeros(1 << _HASH_BITS, np.bool_),
    )
    moved = weight[option[1:]] - weight[current[state.group[1:]]]
    state.change[: len(slack), 1 : len(option)] = (moved * penalty).T
    return state


@kernel
def _hash_change(state: TabuState, move: int) -> int:
    if move == 0:
        return 0
    return int(state.key[state.option[move]] ^ state.key[state.current[state.group[move]]])


@kernel
def _evaluate_pairs(state: TabuState, move: int, limit: float) -> int:
    """Find the violation after this move with each earlier one, and count those below `limit`."""
    change, violation, count = state.change, state.violation, move + -move % BLOCK
    for j in range(count):
        violation[j] = _NONE
    for r in range(0, len(change), ROWS_AT_ONCE):
        a, b, c, d = change[r], change[r + 1], change[r + 2], change[r + 3]
        at_a = a[move] - np.float32(state.slack[r]) * state.penalty[r]
        at_b = b[move] - np.float32(state.slack[r + 1]) * state.penalty[r + 1]
        at_c = c[move] - np.float32(state.slack[r + 2]) * state.penalty[r + 2]
        at_d = d[move] - np.float32(state.slack[r + 3]) * state.penalty[r + 3]
        for j in range(count):
            violation[j] += (max(_NONE, at_a + a[j]) + max(_NONE, at_b + b[j])) + (
                max(_NONE, at_c + c[j]) + max(_NONE, at_d + d[j])
            )
    below, cutoff = 0, np.float32(limit)
    for j in range(count):
        below += violation[j] < cutoff
    return below


@kernel
def _make(state: TabuState, move: int) -> None:
    """Make a move, which then becomes its own reverse."""
    group, new = state.group[move], state.option[move]
    old = state.current[group]
    state.current[group], state.option[move] = new, old
    for r in range(len(state.slack)):
        state.slack[r] -= state.weight[new, r] - state.weight[old, r]
    while state.group[move - 1] == group:
        move -= 1
    while move < len(state.group) and state.group[move] == group:
        for r in range(len(state.slack)):
            moved = state.weight[state.option[move], r] - state.weight[new, r]
            state.change[r, move] = moved * state.penalty[r]
        move += 1


@kernel
def tabu_steps(state: TabuState, steps: int) -> int:
    """Make so many steps, unless all neighbours are visited. Returns how many improved `best`."""
    code = improved = 0
    for option in state.current:
        code ^= state.key[option]
    for _ in range(steps):
        state.visited[code] = True
        lowest, first, second = float(_BARRED), 0, 0
        for move in range(1, len(state.group)):
            if _evaluate_pairs(state, move, lowest):
                after = code ^ _hash_change(state, move)
                for other in range(move):
                    if (
                        state.violation[other] < lowest
                        and state.group[other] != state.group[move]
                        and not state.visited[after ^ _hash_change(state, other)]
                    ):
                        lowest, first, second = state.violation[other], move, other
        if first == 0:
            break
        code ^= _hash_change(state, first) ^ _hash_change(state, second)
        _make(state, first)
        if second:
            _make(state, second)
        feasible = True
        for slack in state.slack:
            feasible &= slack >= 0
        if feasible:
            improved += 1
            state.slack[0] = -1
            for group in range(len(state.best)):
                state.best[group] = state.current[group]
    return improved
