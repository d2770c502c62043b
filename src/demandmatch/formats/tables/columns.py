"""Finding the column that plays a role, such as the source or the demand, by its heading."""

from collections.abc import Mapping, Sequence

from demandmatch.model.errors import InputError
from demandmatch.model.headings import plain_name
from demandmatch.model.numbers import shown

# `weight` is left out on purpose: it is the profit in matching and the demand in knapsack.
SYNONYMS = {
    "source": "from src u tail origin input in node1 sourcenode fromnode sourceid fromid",
    "target": "to dst dest destination v head output out node2 targetnode tonode targetid toid",
    "demand": "demands",
    "source_demand": "",
    "target_demand": "",
    "cost": "",
    "required": "",
    "min_load": "minimumload leastload",
    "profit": "profits value values",
    "node": "id nodeid nodename nodes vertex name label port",
    "capacity": "capacities cap",
    "side": "",
    "price": "prices dual shadowprice",
    "position": "edge edges edgeposition edgeindex positions variable",
    "share": "chosen selected taken fraction x y",
    "amount": "",
    "slot": "timeslot",
}
STANDARD_COLUMNS = ("source", "target", "demand", "profit")
EDGE_ROLES = (
    *("source", "target", "demand", "source_demand", "target_demand"),
    *("profit", "cost", "required"),
)
NODE_ROLES = ("node", "capacity", "min_load", "side")
NAMEABLE = (*EDGE_ROLES, *NODE_ROLES)
"""The roles whose column the user may name."""


def matching_columns(columns: Sequence[str], role: str, named: Mapping[str, str]) -> list[int]:
    """The columns that answer best to a role: exact name, then plain name, then a synonym."""
    wanted = named.get(role, role)
    plain = [plain_name(column) for column in columns]
    ranks = (
        [i for i, column in enumerate(columns) if column.strip() == wanted],
        [i for i, name in enumerate(plain) if name and name == plain_name(wanted)],
    )
    if role in named or any(ranks):
        return ranks[0] or ranks[1]
    taken = {plain_name(name) for name in named.values()}
    synonyms = [word for word in SYNONYMS[role].split() if word in plain and word not in taken]
    # A node's id and its name are both common, and the edges refer to the first of them.
    synonyms = synonyms[:1] if role == "node" else synonyms
    return [i for i, name in enumerate(plain) if name in synonyms]


def check_nameable(named: Mapping[str, str]) -> None:
    """Refuse a `columns` argument that does not map known roles to headings."""
    if not isinstance(named, Mapping):
        raise InputError(f"columns maps roles to headings, and cannot be {shown(named)}")
    for role, name in named.items():
        if role not in NAMEABLE:
            raise InputError(f"there is no column role {shown(role)}: use {', '.join(NAMEABLE)}")
        if not isinstance(name, str):
            raise InputError(f"the {role} is named by a string, not by {shown(name)}")
