"""Answers to an instance that came from a model file, which name the model's own variables."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from demandmatch.formats.answers.answer import Answer, Reading
from demandmatch.formats.models.naming import ModelNaming
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, listed, shown

_RENAMED_BY_PULP = re.compile("X[0-9]{7}")


def own_part(instance: Instance) -> Instance:
    """The instance without the edges that its reader added: what a user's answer is about."""
    count, origin = instance.naming.own_edge_count(instance), instance.origin
    if count == instance.edge_count or origin is None:
        return instance
    if instance.is_graph:
        sizes = dict.fromkeys(("source", "target", "demand", "target_demand"), count)
    else:
        sizes = dict.fromkeys(("end_node", "end_demand"), instance.end_start[count])
        sizes["end_start"] = count + 1
    return replace(
        instance,
        profit=instance.profit[:count],
        required=tuple(instance.naming.own_edges(instance, instance.required)),
        origin=replace(origin, cells=tuple(cells[:count] for cells in origin.cells)),
        **{name: getattr(instance, name)[:size] for name, size in sizes.items()},
    )


def variable_names(instance: Instance) -> Sequence[str]:
    """The names of the model's variables; none if the instance is from no model file."""
    return instance.naming.variables if isinstance(instance.naming, ModelNaming) else ()


def variable_answer(
    reading: Reading, names: Sequence[str], shares: Sequence[Exact] | None
) -> Answer:
    """The model's variables of these names, and any that stands for a constant and is left out."""
    naming = reading.instance.naming
    assert isinstance(naming, ModelNaming)
    position = {name: e for e, name in enumerate(naming.variables)}
    if unknown := [name for name in names if name not in position]:
        position |= _other_spellings(reading, naming.variables, names, unknown)
    edges = [position[name] for name in names]
    absent = sorted(set(naming.constants).difference(edges))
    return Answer([*edges, *absent], None if shares is None else [*shares, *[1] * len(absent)])


def _other_spellings(
    reading: Reading, variables: Sequence[str], names: Sequence[str], unknown: list[str]
) -> dict[str, int]:
    """The variable that each unknown name stands for; an `InputError` if one stands for none."""
    renamed = all(map(_RENAMED_BY_PULP.fullmatch, names)) and len(set(unknown)) == len(variables)
    in_order = sorted(range(len(variables)), key=variables.__getitem__) if renamed else []
    if (found := {f"X{i:07}": e for i, e in enumerate(in_order)}).keys() >= set(unknown):
        reading.log.assume(
            f"{reading.name}: X0000000, X0000001, ... were read as the model's variables in the "
            "order of their names, as PuLP numbers them"
        )
        return found
    keys = list(map(_without_punctuation, variables))
    counts = Counter(keys)
    position = {key: e for e, key in enumerate(keys) if counts[key] == 1}
    for name in unknown:
        if _without_punctuation(name) not in position:
            advice = f"its variables are {listed(variables, 3)}"
            if re.fullmatch("[xy][0-9]+", name):
                advice += ". If the solver was given a file with other names, check against that"
            raise InputError(f"{reading.name}: the model has no variable {shown(name)}; {advice}")
    found = {name: position[_without_punctuation(name)] for name in unknown}
    meant = variables[found[unknown[0]]]
    reading.log.note(f"{reading.name}: {shown(unknown[0])} was read as {shown(meant)}, and so on")
    return found


def _without_punctuation(name: str) -> str:
    """Writers of model files turn `x[a,b]` into `x(a_b)` or `x_a_b_`."""
    return re.sub(r"[\W_]+", "_", name).strip("_")
