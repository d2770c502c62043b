"""Open pieces in one network, with the jobs that the kernels do on all of them at once."""

from collections.abc import Sequence
from copy import copy
from functools import cache, partial

import numpy as np

from demandmatch.arguments.building import from_edges
from demandmatch.search import costs
from demandmatch.search.bounds import prices
from demandmatch.search.bounds.certify import Totalled
from demandmatch.search.bounds.rough import Rates, price_proof
from demandmatch.search.bounds.splits import Splits
from demandmatch.search.budget import Budget, Clock
from demandmatch.search.columns import Columns, Flags, Ints
from demandmatch.search.network import Scope, make_scope
from demandmatch.search.plan.lanes import Job, Merge
from demandmatch.search.plan.pieces import Piece
from demandmatch.search.sets.greedy import completed
from demandmatch.search.sets.primal import Primal
from demandmatch.search.sets.ways import WAYS


class Pool:
    """Either all of the pieces are packings, and splits bound them, or none is."""

    def __init__(
        self, columns: Columns, pieces: Sequence[Piece], scope: Scope, seed: int, budget: Budget
    ) -> None:
        self._columns, self.pieces, self._scope = columns, pieces, scope
        self.size = size = len(scope.edges)
        self._home = np.zeros(len(columns.profit), np.int64)
        for c, piece in enumerate(pieces):
            self._home[piece.edges] = c
        self._cuts = np.searchsorted(self._home[scope.edges], np.arange(len(pieces) + 1))
        self._seen: list[Ints | None] = [None] * len(pieces)
        """The set of each piece that the search for sets knows of."""
        self._longest = 0.0

        unhurried = costs.SPLIT_TOTAL(size) < costs.AT_ONCE * budget.left
        self._price = prices.find_prices(
            scope.net, budget.part(0.1 * unhurried, costs.PRICES(size))
        )
        self._price_bound = prices.price_bound(scope.net, self._price)
        self._primal = Primal(scope, self._price, seed)
        self._splits: Splits | None = None
        if pieces[0].component.packing:
            self._splits = Splits(scope, self._cuts, self._price, 0.1 * budget.left)
            if unhurried:
                self._take_split(self._splits.first())
        elif not scope.rounded:
            for piece in pieces:
                if len(piece.edges) > max(costs.SMALL_PIECE, size / 50):
                    piece.offer_bound("prices", price_proof(columns, piece.edges, self._rates()))
        if unhurried:
            self._hand_out(self._primal.best)

    @property
    def has_splits(self) -> bool:
        return self._splits is not None

    def knapsacks_add_little(self) -> bool:
        """Whether the splits are nearly as far above the best sets as the prices are."""
        if self._splits is None:
            return True
        if not all(piece.best_bound for piece in self.pieces):
            return False
        profit = sum(piece.profit or 0 for piece in self.pieces)
        gap = sum(piece.bound for piece in self.pieces) - profit
        unit = self._scope.profit_unit
        return int(self._price_bound) * unit - profit < 4 * gap

    def attempt(self, seconds: float) -> Job:
        self._take_in_sets()
        way, seed, share = self._primal.next_way(longest_yet=seconds > 1.8 * self._longest)
        self._longest = max(self._longest, seconds)
        primal = copy(self._primal)

        def merge(chosen: Flags) -> None:
            self._primal.learn(way, chosen)
            self._hand_out(self._primal.best)

        return lambda budget: partial(merge, primal.attempt(way, seed, budget.part(share)))

    def descend(self, budget: Budget) -> Merge:
        assert self._splits is not None
        return partial(self._take_split, self._splits.descended(budget))

    def finish(self) -> None:
        """An edge that the network's rounding turned away may fit in truth."""
        if self._scope.rounded and self._splits is not None:
            edges, kept = self._scope.edges, np.concatenate([p.chosen for p in self.pieces])
            merit = prices.surplus(self._scope.net, self._price)[self._scope.net.slot]
            self._hand_out(np.isin(edges, completed(self._columns, edges, kept, merit)))

    def _rates(self) -> Rates:
        net, price = self._scope.net, np.zeros(self._columns.instance.node_count)
        binding = (net.least > 0) | (np.diff(net.start) > 1)
        price[self._scope.node[binding]] = self._price[binding]
        return Rates(price)

    def _take_split(self, found: Totalled) -> None:
        assert self._splits is not None
        for c, bound in self._splits.adopt(found).items():
            self.pieces[c].offer_bound(f"split of {self.size}", bound)

    def _take_in_sets(self) -> None:
        """Tell the search for sets of those that came from elsewhere."""
        pairs = enumerate(zip(self.pieces, self._seen, strict=True))
        news = [c for c, (piece, seen) in pairs if len(piece.chosen) and piece.chosen is not seen]
        if news:
            flags = np.zeros(len(self._home), np.bool_)
            flags[self._scope.edges] = self._primal.best
            for c in news:
                piece = self.pieces[c]
                flags[piece.edges], flags[piece.chosen], self._seen[c] = False, True, piece.chosen
            self._primal.offer_unchecked(flags[self._scope.edges])

    def _hand_out(self, best: Flags) -> None:
        """Offer each piece its part of a set, if that is feasible in the true numbers."""
        columns, scope = self._columns, self._scope
        chosen = np.concatenate((scope.edges[best], scope.taken))
        home = self._home[chosen]
        profit = np.zeros(len(self.pieces), columns.profit.dtype)
        np.add.at(profit, home, columns.profit[chosen])
        feasible = np.ones(len(self.pieces), np.bool_)
        if self._splits is None:
            load = columns.loads(columns.ends(chosen))
            breached = (load < columns.least) | (load > columns.capacity)
            edges = np.concatenate([piece.edges for piece in self.pieces])
            node, demand = columns.ends(edges)
            feasible[self._home[edges[(breached[node] & (demand > 0)).any(axis=0)]]] = False
        order = np.argsort(home, kind="stable")
        cuts = np.searchsorted(home[order], np.arange(len(self.pieces) + 1)).tolist()
        for c, (piece, gain) in enumerate(zip(self.pieces, profit.tolist(), strict=True)):
            if (piece.profit is None or gain > piece.profit) and feasible[c]:
                piece.offer_set(chosen[order[cuts[c] : cuts[c + 1]]])
                self._seen[c] = piece.chosen


@cache
def warm_up() -> None:
    """Run each kernel of these jobs once, so that no round waits for one."""
    triangle = from_edges([(0, 1, 2, 1), (1, 2, 2, 1), (2, 0, 2, 1)], dict.fromkeys(range(3), 3))
    scope, budget = make_scope(triangle, range(3)), Budget(Clock(timed=False), 1.0)
    price = prices.find_prices(scope.net, budget.part(1e-5))
    Splits(scope, np.array([0, 3]), price, 1.0).descended(budget.part(1e-4))
    primal = Primal(scope, price, 0)
    for way in WAYS[:2]:
        primal.offer(primal.attempt(way, 0, budget.part(1e-5)))
