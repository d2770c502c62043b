"""Depths and lowest common ancestors in a rooted forest, such as that of the bronze nodes."""

from collections.abc import Mapping


class Ancestry:
    """A rooted forest, given with each node after its parent. A query takes O(log n) steps."""

    def __init__(self, parent: Mapping[int, int | None]) -> None:
        self.depth: dict[int, int] = {}
        self.children: dict[int | None, list[int]] = {None: []}
        """The roots are the children of None."""
        self._up = {node: node if above is None else above for node, above in parent.items()}
        # One jump a node, of a length that depends on its depth alone, as in skew binary counting.
        self._jump: dict[int, int] = {}
        depth, jump = self.depth, self._jump
        for node, above in parent.items():
            self.children[node] = []
            self.children[above].append(node)
            if above is None:
                depth[node], jump[node] = 0, node
                continue
            depth[node], far = depth[above] + 1, jump[above]
            doubles = depth[above] - depth[far] == depth[far] - depth[jump[far]]
            jump[node] = jump[far] if doubles else above

    def preorder(self) -> list[int]:
        """Each node, followed at once by all of its descendants."""
        order, stack = [], self.children[None][::-1]
        while stack:
            order.append(stack.pop())
            stack += self.children[order[-1]][::-1]
        return order

    def meeting(self, u: int, v: int) -> int | None:
        """The deepest common ancestor, or None in different trees."""
        depth, jump, up = self.depth, self._jump, self._up
        if depth[u] < depth[v]:
            u, v = v, u
        while depth[u] > depth[v]:
            u = jump[u] if depth[jump[u]] >= depth[v] else up[u]
        while u != v and depth[u]:
            u, v = (up[u], up[v]) if jump[u] == jump[v] else (jump[u], jump[v])
        return u if u == v else None

    def distance(self, u: int, v: int) -> int | None:
        """The number of arcs between two nodes, or None in different trees."""
        top = self.meeting(u, v)
        return None if top is None else self.depth[u] + self.depth[v] - 2 * self.depth[top]
