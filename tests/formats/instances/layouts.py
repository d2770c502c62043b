"""What the tests of matrices and items share: reading with the notes, and following advice."""

import ast
import re
import warnings
from fractions import Fraction

import demandmatch as dm
from demandmatch.arguments.input_log import Assumption
from demandmatch.model.origin import unsided
from tests.samples import DATA

FILES = DATA / "reading"
PROFITS = {"matrix": "profit", "demand": 1, "capacity": 1}
COSTS = {"matrix": "cost", "demand": 1, "capacity": 1, "source_min_load": 1}
_OPTION = re.compile(r"""\((labels|skip|keep)=('(?:[^'\\]|\\.)*'|"[^"]*")\)""")


def read(given, **options):
    """A matrix of profits from a path or from Python. Its warnings are in its notes."""
    with warnings.catch_warnings(action="ignore", category=dm.AssumptionWarning):
        if hasattr(given, "read_bytes"):
            return dm.read(given, **(options if "capacity" in options else PROFITS | options))
        return dm.from_matrix(given, "profit", demand=1, capacity=1, **options)


def warned(instance):
    return " | ".join(note for note in instance.notes if isinstance(note, Assumption))


def cells(instance):
    """Each edge's profit under the text of its two labels."""
    names = [str(unsided(label)) for label in instance.labels]
    edges = zip(instance.source, instance.target, instance.profit, strict=True)
    return {(names[u], names[v]): Fraction(p, instance.profit_scale) for u, v, p in edges}


def readings(given, depth=3, **options):
    """Each instance that is read without a warning, at once or by following the messages."""
    try:
        instance = read(given, **options)
        if not (message := warned(instance)):
            yield instance
            return
    except dm.InputError as error:
        message = str(error)
    for name, text in dict.fromkeys(_OPTION.findall(message)) if depth else ():
        value = ast.literal_eval(text)
        value = value if name == "labels" else [*options.get(name, ()), value]
        yield from readings(given, depth - 1, **options | {name: value})
