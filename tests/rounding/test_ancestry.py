from random import Random

import pytest

from demandmatch.rounding.ancestry import Ancestry


@pytest.mark.parametrize("reach", [1, 2, 5, 60])
def test_distances_agree_with_walking_to_the_roots(reach):
    random = Random(reach)
    parent = {b: random.randrange(max(0, b - reach), b) if b % 45 else None for b in range(60)}
    line = {None: set()}
    for node, above in parent.items():
        line[node] = line[above] | {node}
    ancestry = Ancestry(parent)
    for u in parent:
        for v in parent:
            assert ancestry.meeting(u, v) == max(line[u] & line[v], default=None)
            assert ancestry.distance(u, v) == (
                len(line[u] ^ line[v]) if line[u] & line[v] else None
            )
