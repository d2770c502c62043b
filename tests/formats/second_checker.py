"""A checker of our files that follows docs/formats.md alone, by brute force, for tiny instances.

It can be told to make one slip of the kind that a person writing from that page might make.
"""

import json
from fractions import Fraction
from hashlib import sha256
from itertools import accumulate, chain, combinations, islice
from math import ceil, gcd, inf


class Refused(Exception):
    pass


def need(condition):
    if not condition:
        raise Refused


def subsets(items):
    return (some for k in range(len(items) + 1) for some in combinations(items, k))


def named(node):
    return tuple(node) if isinstance(node, list) else node


def scale_of(numbers):
    return next(10**k for k in range(99) if all(x == inf or x * 10**k % 1 == 0 for x in numbers))


class SecondChecker:
    def __init__(self, path, slip=None):
        self.slip = slip
        graph = self.loaded(path)
        nodes, edges = graph["nodes"], graph.get("edges", graph.get("links"))
        most = {named(n["id"]): inf if n["capacity"] == "inf" else n["capacity"] for n in nodes}
        least = {named(n["id"]): n.get("min_load", 0) for n in nodes}
        sides = ("source", "target")
        loads = [
            {named(v): d for v, d in e["ends"]}
            if "ends" in e
            else {e[s]: e.get(f"{s}_demand", e.get("demand")) for s in sides}
            for e in edges
        ]
        scale = scale_of(
            [*most.values(), *least.values(), *(d for at in loads for d in at.values())]
        )
        self.scales = scale, scale_of([e["profit"] for e in edges])
        self.b = {v: b if b == inf else int(b * scale) for v, b in most.items()}
        self.a = {v: int(a * scale) for v, a in least.items()}
        self.d = [{v: int(d * scale) for v, d in at.items()} for at in loads]
        self.p = [int(e["profit"] * self.scales[1]) for e in edges]
        self.required = [i for i, e in enumerate(edges) if e.get("required")]
        self.all = range(len(edges))
        ends = self.nodes_of(self.all)
        self.ranked = ends + sorted((v for v in most if least[v] and v not in ends), key=least.get)

    def loaded(self, path):
        def once(pairs):
            self.rule("a repeated key is let through", len(dict(pairs)) == len(pairs))
            return dict(pairs)

        return json.loads(path.read_text(), parse_float=Fraction, object_pairs_hook=once)

    def rule(self, slip, condition):
        need(condition or self.slip == slip)

    def nodes_of(self, edges):
        return list(dict.fromkeys(v for e in edges for v in self.d[e]))

    def digest(self):
        nodes = self.nodes_of(self.all)
        ends, demands = [list(at) for at in self.d], [list(at.values()) for at in self.d]
        lines = [self.scales, map(self.b.get, nodes)]
        limits = [map(self.a.get, self.ranked), self.required]
        if any(len(at) != 2 for at in ends):
            lines += [accumulate(map(len, ends), initial=0), map(nodes.index, chain(*ends))]
            lines += [chain(*demands), self.p, ["ends"], *limits]
        else:
            lines += [[nodes.index(pair[side]) for pair in ends] for side in (0, 1)]
            lines += [[near for near, _ in demands], self.p]
            if self.required or any(self.a.values()) or any(x != y for x, y in demands):
                lines += [[far for _, far in demands], *limits]
        text = "".join(",".join(map(str, line)) + "\n" for line in lines)
        return f"sha256:{sha256(text.encode()).hexdigest()}"

    def accepts(self, path):
        try:
            file = self.loaded(path)
            self.rule("the digest is not compared", file["digest"] == self.digest())
            (self.schedule if file["format"] == "demandmatch-schedule" else self.result)(file)
        except Refused:
            return False
        return True

    def load(self, edges, node):
        amounts = [self.d[e].get(node, 0) for e in edges]
        if self.slip == "the source's demand is used at both ends":
            amounts = [next(iter(self.d[e].values())) for e in edges if node in self.d[e]]
        if self.slip == "only two ends are loaded":
            amounts = [self.d[e][node] for e in edges if node in list(self.d[e])[:2]]
        return sum(map(float, amounts)) if self.slip == "loads are floats" else sum(amounts)

    def fits(self, edges):
        self.rule("a negative position counts from the end", all(e in self.all for e in edges))
        self.rule("an edge may be listed twice", len(set(edges)) == len(edges))
        return all(self.load(edges, v) <= b for v, b in self.b.items())

    def result(self, file):
        status, edges, profit, stated = map(file.get, ("status", "edges", "profit", "upper_bound"))
        if status in ("optimal", "feasible"):
            need(self.fits(edges))
            self.rule(
                "least loads are not checked",
                all(self.load(edges, v) >= a for v, a in self.a.items()),
            )
            self.rule("required edges are not checked", set(self.required) <= set(edges))
            self.rule(
                "the profit is believed", profit * self.scales[1] == sum(self.p[e] for e in edges)
            )
            self.rule("the status is believed", status == "feasible" or profit == stated)
            factor = file["guarantee"]
            self.rule("the guarantee is believed", factor is None or profit * factor >= stated)
        if file["version"] == 1:
            self.rule(
                "any version may hold cases", '"cases"' not in json.dumps(file["certificate"])
            )
        bound = self.bound(file["certificate"], self.candidates())
        self.rule("unknown may have no upper bound", status == "infeasible" or stated is not None)
        if status == "infeasible":
            self.rule("any valid certificate proves infeasibility", bound is None)
        elif bound is not None:
            self.rule("the upper bound is believed", stated * self.scales[1] >= bound)

    def candidates(self):
        useful = [e for e in self.all if self.p[e] > 0]
        if self.slip != "only gainful edges are candidates":
            needed = (e for e in self.all if e in self.required or any(map(self.a.get, self.d[e])))
            useful = sorted({*useful, *needed})
        if self.slip == "an edge with no end is no candidate":
            useful = [e for e in useful if self.d[e]]
        return self.fitting(useful, self.b)

    def fitting(self, edges, room):
        spare = self.slip == "an edge that fits exactly leaves the scope"
        return [e for e in edges if all(d + spare <= room[v] for v, d in self.d[e].items())]

    def bound(self, certificate, scope):
        if certificate["kind"] == "sum":
            placed = sorted(e for part in certificate["parts"] for e in part["edges"])
            self.rule("the parts need not cover the candidates", placed == scope)
            return sum(self.bound(p["certificate"], p["edges"]) for p in certificate["parts"])
        steps = list(certificate.get("steps", [certificate]))
        if certificate["kind"] == "cases":
            bound = certificate["bound"]
            goal = ({}, 0) if bound is None else ({e: -self.p[e] for e in scope}, -bound - 1)
            decided = {e: 0 for e in self.all if e not in self.candidates()}
            self.close(steps, [goal, *self.node_rows()], decided | dict.fromkeys(self.required, 1))
        else:
            bound = self.tree(steps, scope, self.b)
        need(not steps)
        return bound

    def tree(self, steps, scope, room):
        if not steps:
            self.rule("the tree may end early", False)
            return 0
        if isinstance(step := steps.pop(0), dict):
            return self.leaf(step, scope, room)
        need(step in scope)
        rest = [e for e in scope if e != step]
        less = {v: b - self.d[step].get(v, 0) for v, b in room.items()}
        earned = self.p[step] * (self.slip != "the taken edges' profit is forgotten")
        taking = earned + self.tree(steps, self.fitting(rest, less), less)
        room = less if self.slip == "the room is not given back" else room
        return max(taking, self.tree(steps, rest, room))

    def leaf(self, leaf, scope, room):
        over, nodes = leaf["denominator"], self.nodes_of(scope)
        self.rule("the denominator may be negative", over > 0)
        if leaf["kind"] == "prices":
            need(len(leaf["prices"]) == len(nodes))
            y = dict(zip(nodes, leaf["prices"], strict=True))
            self.rule("a price may be negative", all(price >= 0 for price in y.values()))
            self.rule("an unlimited node may have a price", all(room[v] < inf for v in y if y[v]))
            total = sum(room[v] * y[v] for v in nodes if room[v] < inf)
            for e in scope:
                total += max(0, over * self.p[e] - sum(d * y[v] for v, d in self.d[e].items()))
        else:
            tolls = leaf.get("tolls") or [0] * len(nodes)
            need(len(leaf["limits"]) == len(tolls) == len(nodes))
            count, shares = (
                sum(len(self.d[e]) - 1 for e in scope if self.d[e]),
                iter(leaf["shares"]),
            )
            if self.slip == "every end has a stated share":
                count = sum(len(self.d[e]) for e in scope)
            self.rule("lists are zipped to the shorter", len(leaf["shares"]) == count)
            worth = {}
            for e in (e for e in scope if self.d[e]):
                stated = len(self.d[e]) - (self.slip != "every end has a stated share")
                if len(given := list(islice(shares, stated))) == stated:
                    rest = over * self.p[e] - sum(given)
                    worth[e] = dict(zip(self.d[e], [*given, rest], strict=False))
            for v, limit, toll in zip(nodes, leaf["limits"], tolls, strict=True):
                items = [(self.d[e][v], at[v]) for e, at in worth.items() if v in at]
                if room[v] < inf or self.slip != "unlimited nodes are skipped":
                    need(self.star(items, room[v], toll) <= limit)
            total = sum(leaf["limits"])
            if self.slip != "a split forgets the edges with no end":
                total += sum(max(0, over * self.p[e]) for e in scope if not self.d[e])
        grid = gcd(*(self.p[e] for e in scope)) or 1
        return total // (over * grid) * grid

    def star(self, items, room, toll):
        self.rule("a toll may be negative", toll >= 0)
        room -= self.slip == "a packing must leave room to spare"
        packings = [some for some in subsets(items) if sum(d for d, _ in some) <= room]
        best = max(packings, key=lambda some: sum(worth - toll for _, worth in some))
        if self.slip == "the knapsack is filled greedily":
            best = []
            for item in sorted(items, key=lambda item: -item[1] / item[0]):
                best += [item] * (item[1] > 0 and sum(d for d, _ in [*best, item]) <= room)
        repaid = max(map(len, packings))
        if self.slip == "the toll is repaid for the best packing's items":
            repaid = len(best)
        return sum(worth - toll for _, worth in best) + toll * repaid

    def node_rows(self):
        for v in self.ranked:
            terms = {e: self.d[e][v] for e in self.all if v in self.d[e]}
            if self.b[v] < inf and terms:
                yield terms, self.b[v]
            else:
                yield terms if self.slip == "an unlimited node's row keeps its terms" else {}, 0
            yield {e: -d for e, d in terms.items()}, -self.a[v]

    def blend(self, rows, decided, numbers, multipliers):
        """The coefficients of the open edges, the limit, and the slack."""
        need(len(numbers) == len(multipliers) and all(0 <= n < len(rows) for n in numbers))
        self.rule("a multiplier may be negative", all(m >= 0 for m in multipliers))
        terms, limit = {}, 0
        for n, m in zip(numbers, multipliers, strict=True):
            limit += m * (rows[n][1] - sum(c * decided.get(e, 0) for e, c in rows[n][0].items()))
            for e in rows[n][0].keys() - decided.keys():
                terms[e] = terms.get(e, 0) + m * rows[n][0][e]
        return terms, limit, limit - sum(min(0, c) for c in terms.values())

    def close(self, steps, rows, decided):
        """Go through one case. A fix changes `decided`."""
        if not steps:
            self.rule("cases may be left open", False)
            return
        match steps.pop(0):
            case int(e):
                need(e in self.all and e not in decided)
                self.close(steps, rows, first := {**decided, e: 1})
                kept = first if self.slip == "fixed edges stay fixed in the next case" else decided
                self.close(steps, rows, {**kept, e: 0})
            case ["row", edges, coefficients, limit]:
                self.rule(
                    "a row may have fractions", all(type(x) is int for x in [*coefficients, limit])
                )
                terms = dict.fromkeys(edges, 0)
                for e, c in zip(edges, coefficients, strict=True):
                    terms[e] += c
                opposite = [*rows, ({e: -c for e, c in terms.items()}, -limit - 1)]
                if self.slip != "a row is believed":
                    self.close(steps, opposite, dict(decided))
                kept = opposite if self.slip == "the opposite row stays in the next case" else rows
                self.close(steps, [*kept, (terms, limit)], dict(decided))
            case ["blend", numbers, multipliers]:
                slack = self.blend(rows, decided, numbers, multipliers)[2]
                need(slack < (self.slip == "a slack of 0 closes a case"))
            case ["fix", numbers, multipliers, edges]:
                terms, _, slack = self.blend(rows, decided, numbers, multipliers)
                slack -= self.slip == "a coefficient equal to the slack fixes its edge"
                need(all(terms.get(e) and abs(terms[e]) > slack for e in edges))
                decided.update({e: int(terms[e] < 0) for e in edges})
                self.close(steps, rows, decided)
            case ["pack", *lists]:
                self.pack(rows, decided, *lists)

    def pack(self, rows, decided, first, multipliers, second, others, groups):
        weight, room, _ = self.blend(rows, decided, first, multipliers)
        cost, limit, _ = self.blend(rows, decided, second, others)
        alone, sets = {*weight, *cost}, []
        for number in groups:
            terms, most, _ = self.blend(rows, decided, [number], [1])
            most -= self.slip == "half of the limit is enough for a group"
            if self.slip == "a coefficient of 0 is dropped from a group":
                terms = {e: c for e, c in terms.items() if c}
            self.rule("a coefficient of 0 is let into a group", all(terms.values()))
            need(all(c > 0 and 2 * c > most for c in terms.values() if c))
            sets.append(terms.keys() - set().union(*sets))
        sets += [{e} for e in alone.difference(*sets)]
        items = [
            [min(of.get(e, 0) for e in some) for of in (weight, cost)] for some in sets if some
        ]
        if self.slip == "items of negative weight are dropped":
            items = [item for item in items if item[0] >= 0]
        for some in subsets(items):
            need(sum(w for w, _ in some) > room or sum(c for _, c in some) > limit)

    def schedule(self, file):
        placed = sorted(e for slot in file["slots"] for e in slot)
        self.rule("placed edges are only counted", placed == list(self.all))
        need(len(placed) == len(self.all))
        self.rule("the slots' loads are not checked", all(map(self.fits, file["slots"])))
        needs = [self.slots_needed(v, b) for v, b in self.b.items() if 0 < b < inf]
        self.rule(
            "the lower bound is believed", file["lower_bound"] <= max([*needs, min(1, len(placed))])
        )

    def slots_needed(self, node, b):
        sizes = sorted((at[node] for at in self.d if at.get(node)), reverse=True)
        bounds = [0]
        for a in (a for a in sizes if 2 * a <= b):
            middle = sum(Fraction(d, b) for d in sizes if a <= d <= b - a)
            bounds.append(sum(d > b - a for d in sizes) + middle)
        for j in range(1, len(sizes) + 1):
            together = max(len(some) for some in subsets(sizes[:j]) if sum(some) <= b)
            bounds.append(Fraction(j, together))
        for q in range(2, 13):
            bounds.append(
                sum(Fraction(q * d // b, q - 1) if q * d % b else Fraction(d, b) for d in sizes)
            )
        return ceil(max(bounds))
