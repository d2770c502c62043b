"""LP and MPS files are read as the programs that they state, or refused by line and cause."""

import gzip
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.formats.files.source import source_of
from demandmatch.formats.models.reading import read_model
from demandmatch.model.errors import Rejected
from demandmatch.strategies import hypergraph_instances, instances, wide_instances
from tests.samples import written


def model(text):
    return read_model(source_of("model", text.encode()))


def solutions(instance):
    """The objective at each feasible choice of the model's own variables."""
    found, count = {}, len(instance.naming.variables)
    for x in product((0, 1), repeat=count):
        edges = instance.naming.completed(instance, [e for e in range(count) if x[e]])
        try:
            check_feasible(instance, edges)
        except Rejected:
            continue
        profit = Fraction(total_profit(instance, edges), instance.profit_scale)
        found[x] = -profit if instance.costs else profit
    return found


numbers = st.sampled_from(["0", "1", "-1", "2", "-3", "0.5", "-1.25", "1e-1", "-1e30", "1e30"])


@st.composite
def programs(draw):
    count = draw(st.integers(1, 4))
    vector = st.lists(numbers, min_size=count, max_size=count)
    limits = st.tuples(st.none() | numbers, st.none() | numbers).filter(any)
    rows = draw(st.lists(st.tuples(vector, limits), max_size=3))
    fixed = draw(st.lists(st.sampled_from([None, None, 0, 1]), min_size=count, max_size=count))
    return draw(st.booleans()), draw(vector), draw(numbers), rows, fixed


def as_lp(maximize, objective, constant, rows, fixed):
    def total(vector):
        return " ".join(f"+ {c} x{j}" for j, c in enumerate(vector))

    lines = ["Maximize" if maximize else "Minimize", f"{total(objective)} + {constant}", "st"]
    for vector, (low, high) in rows:
        both = f"{low} <= {total(vector)} <= {high}"
        one = f"{total(vector)} >= {low}" if low else f"{total(vector)} <= {high}"
        lines.append(both if low and high else one)
    lines += ["Bounds", *(f"x{j} = {x}" for j, x in enumerate(fixed) if x is not None)]
    return "\n".join([*lines, "Binary", *(f"x{j}" for j in range(len(fixed))), "End"])


def as_mps(maximize, objective, constant, rows, fixed):
    halves = [(k, v, x) for v, ends in rows for k, x in zip("GL", ends, strict=True) if x]
    lines = ["NAME", *["OBJSENSE MAX"] * maximize, "ROWS", " N obj"]
    lines += [*(f" {kind} r{i}" for i, (kind, _, _) in enumerate(halves)), "COLUMNS"]
    for j, c in enumerate(objective):
        lines += [f" x{j} obj {c}", *(f" x{j} r{i} {row[1][j]}" for i, row in enumerate(halves))]
    negated = constant[1:] if constant[0] == "-" else f"-{constant}"
    lines += ["RHS", f" obj {negated}", *(f" r{i} {row[2]}" for i, row in enumerate(halves))]
    bounds = (f" BV B x{j}" if x is None else f" FX B x{j} {x}" for j, x in enumerate(fixed))
    return "\n".join([*lines, "BOUNDS", *bounds, "ENDATA"])


@given(programs(), st.sampled_from([as_lp, as_mps]))
def test_the_instance_has_the_programs_solutions_and_values(program, write):
    _, objective, constant, rows, fixed = program

    def value(vector, x):
        return sum(Fraction(c) * taken for c, taken in zip(vector, x, strict=True))

    expected = {
        x: value(objective, x) + Fraction(constant)
        for x in product(*((0, 1) if only is None else (only,) for only in fixed))
        if all(
            Fraction(low or value(v, x)) <= value(v, x) <= Fraction(high or value(v, x))
            for v, (low, high) in rows
        )
    }
    instance = model(write(*program))
    assert solutions(instance) == expected and instance.costs != program[0]
    for x in product((0, 1), repeat=len(fixed)):
        edges = instance.naming.completed(instance, [e for e, taken in enumerate(x) if taken])
        assert (instance.naming.violation(instance, edges) is None) == (x in expected)


@pytest.mark.parametrize(
    "text",
    [
        "max 3a+2b\ns.t. 2a+b<2\nbin a b\nend",
        "\\ title\r\nMAXIMISE\r\n z: 3 a\r\n + 2 b\r\nSUCH THAT\r\n c : 2 a + b =< 2\r\n"
        "BIN\r\na b\r\nEND",
        "Maximum\n a + 2a - - 2 b\nSubject To\n 2 >= a + b + a\nBinaries\n a\n b\nSemis\nEnd\n",
        "max\n3 a + 2 b\nst\n-inf <= 2 a + b + 1 <= 3\nbounds\na <= 1.5\n1 >= b\ngen a b\nend",
        "max\n3 bin + 2 x[a-b]\nst\nend: \nbin + bin + x[a-b] <= 2\nbin\nx[a-b] bin\nend",
        "max\n3 a + 2 b\nst\nc: -2 a - b >= -2 c: a + b <= 1e30\n0 <= 1\nbin\na b\nend",
        "NAME\nOBJSENSE\nMAXIMIZE\nROWS\nN z\nL c\nN free\nCOLUMNS\nm 'MARKER' 'INTORG'\n"
        "a z 3 c 2\nb z 2 $ remark\nb c 1 free -9\nm 'MARKER' 'INTEND'\nRHS\nRHS c 2\nENDATA",
        "NAME\nOBJSENSE MAX\nOBJNAME\n z\nROWS\n N first\n E c\n N z\nCOLUMNS\n a z 3 c 2\n"
        " b z 2 c 1\nRHS\n c 2\nRANGES\n c -2\nBOUNDS\n BV a\n UI b 1\nENDATA",
        "NAME          FIXED\nOBJSENSE\n    MAX\nROWS\n N  my obj\n G  my row\nCOLUMNS\n"
        "    var a     my obj    3              my row    2\n"
        "    var b     my obj    2              my row    1\n"
        "RANGES\n              my row    -2\nBOUNDS\n"
        " BV           var a\n BV           var b\nENDATA",
    ],
)
def test_the_ways_to_write_one_model(text):
    assert solutions(model(text)) == {(0, 0): 0, (0, 1): 2, (1, 0): 3}


LP = "Maximize\n obj: x + y\nSubject To\n c: x + y <= 1\nBinary\n x y\nEnd\n"
MPS = "NAME m\nROWS\n N obj\n L c\nCOLUMNS\n x obj 1 c 1\nRHS\n R c 1\nBOUNDS\n BV B x\nENDATA\n"


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (LP, " x y\n", " x\n", "'y' is continuous, from 0 to inf"),
        (
            LP,
            "Binary",
            "Bounds\n x <= 1\n y <= 2\nGeneral",
            "'y' is a general integer, from 0",
        ),
        (LP, "End", "SOS\n s: S1:: x:1 y:2\nEnd", "line 8: the section 'SOS'"),
        (LP, "End", "Semi-continuous\n x\nEnd", "the section 'Semi-continuous'"),
        (LP, "Binary", "Lazy Constraints\n x <= 0\nBinary", "the section 'Lazy Constraints'"),
        (LP, "x + y\n", "x + [ x * y ] / 2\n", "line 2: products and squares"),
        (LP, "c: x + y <= 1", "c: x = 1 -> y <= 0", "line 4: indicator constraints"),
        (LP, "<= 1", "<= 2 y", "line 4: expected the end of the row"),
        (LP, "<= 1", "<= y", "line 4: expected a number, as .* found 'y'"),
        (LP, "x + y <= 1", "x y <= 1", "line 4: expected <=, >= or =, found 'y'"),
        (LP, "x + y <= 1", "0 <= x + y >= 1", "a range has the form"),
        (LP, "x + y <= 1", "x + y <= -inf", "'c' has an infinite limit"),
        (LP, "x + y\n", "x + 1e9999 y\n", "line 2: .* past the limit"),
        (LP, "x + y\n", "x +\n", "expected a number or a variable, found nothing"),
        (LP, "End\n", "", "cut short"),
        (LP, "End\n", "End\nBounds\n x = 0\n", "line 8: expected nothing after End"),
        (LP, "Subject To", "Minimize\n x\nSubject To", "line 3: a model has one objective"),
        (MPS, " BV B x\n", "", "'x' is continuous"),
        (MPS, "BV B x", "LI B x 0", "'x' is a general integer"),
        (MPS, "BV B x", "SC B x 1", "line 10: semi-continuous"),
        (MPS, "BV B x", "BV B x\n UP B2 x 0", "line 11: BOUNDS has a second set"),
        (MPS, "BV B x", "UP B z 1", "'z' is not in the section COLUMNS"),
        (MPS, "ENDATA", "QUADOBJ\n x x 1\nENDATA", "line 12: the section 'QUADOBJ'"),
        (MPS, "ENDATA", "INDICATORS\n IF c x 1\nENDATA", "the section 'INDICATORS'"),
        (MPS, "ENDATA", "QCMATRIX c\n x x 1\nENDATA", "the section 'QCMATRIX'"),
        (MPS, "ENDATA\n", "", "cut short"),
        (MPS, "obj 1 c 1", "obj 1 d 1", "line 6: the row 'd' is not in the section ROWS"),
        (MPS, "obj 1 c 1", "c 1 c 1", "two entries"),
        (MPS, "obj 1 c 1", "obj 1\n y c 1\n x c 1", "line 8: .* not together"),
        (MPS, "obj 1 c 1", "obj 1,5", "line 6: .*'1,5' is not a number"),
        (MPS, " L c", " L c\n G c", "two rows 'c'"),
        (MPS, "R c 1", "R c 1 c 2", "two values"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_not_modelled_or_is_damaged_is_refused(tmp_path, text, old, new, cause):
    with pytest.raises(dm.InputError, match=cause):
        dm.read(written(tmp_path, text.replace(old, new)))


def test_an_option_for_tables_is_refused(tmp_path):
    with pytest.raises(dm.InputError, match="drop --capacity"):
        dm.read(written(tmp_path, LP), capacity=3)


@pytest.mark.parametrize("first", ["max", "NAME"])
def test_a_table_may_begin_with_a_models_first_word(tmp_path, first):
    table = written(tmp_path, f"{first}\tsource\ttarget\tdemand\tprofit\nx\ta\tb\t1\t1\n")
    assert dm.read(table, capacity=1).labels == ("a", "b")


@given(
    instances(max_number=10**30) | wide_instances(max_number=10**30) | hypergraph_instances(),
    st.sampled_from(["lp", "mps", "json"]),
    st.booleans(),
)
def test_each_export_reads_back_with_its_digest(tmp_path_factory, instance, kind, minimize):
    path = tmp_path_factory.mktemp("export") / f"model.{kind}"
    dm.export(instance, path, minimize=minimize)
    back = dm.read(path)
    assert (back.digest, back.is_graph, back.notes) == (instance.digest, instance.is_graph, ())


def test_a_comment_on_ends_cannot_change_the_problem():
    comment = "\\ ends of x: c=5 d=-1 e=7 f nothing=x\n\\ ends of y: d=3\n"
    text = LP.replace("Binary", " d: x <= 1\nBinary").replace("End", comment + "End")
    assert solutions(model(text)) == solutions(model(LP))


@pytest.mark.parametrize("name", ["p0033", "lseu", "mod008", "stein27", "p0201", "mod010", "air03"])
def test_miplib_is_read_as_highs_reads_it(shared_data, name, tmp_path):
    import highspy

    path, highs = shared_data / "models" / f"miplib-{name}.mps.gz", highspy.Highs()
    highs.silent()
    # Not every build of HiGHS reads gzip.
    (tmp_path / "plain.mps").write_bytes(gzip.decompress(path.read_bytes()))
    highs.readModel(str(tmp_path / "plain.mps"))
    lp, instance = highs.getLp(), dm.read(path)
    naming, count = instance.naming, lp.num_col_
    assert (naming.variables, instance.costs) == (lp.col_names_, True)
    assert [-p / instance.profit_scale for p in instance.profit[:count]] == list(lp.col_cost_)
    rows = [(row.name, float(row.lower), float(row.upper)) for row in naming.rows]
    assert rows == list(zip(lp.row_names_, lp.row_lower_, lp.row_upper_, strict=True))
    ours = {
        (v, variable): sign * naming.rows[v].sign * demand / instance.demand_scale
        for e, variable in enumerate([*range(count), *naming.complemented])
        for v, demand in instance.incidences(e)
        if v < len(rows) and (sign := 1 if e < count else -1)
    }
    start, index, value = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    assert ours == {(index[k], j): value[k] for j in range(count) for k in range(*start[j : j + 2])}


@pytest.mark.parametrize(
    ("start", "row", "advice"),
    [
        ("Max\n 3*x + y\nst", "x + y <= 1", "a coefficient has no"),
        ("Max\n 3 x + y\nst", "x <= y", "variables go on the left"),
        ("Max\n 3 x + y\nSubject To:", "x + y <= 1", "a heading with no colon"),
        ("# mine\nMax\n 3 x + y\nst", "x + y <= 1", "before a comment"),
    ],
)
def test_a_slip_in_a_handwritten_file_gets_its_own_advice(tmp_path, start, row, advice):
    (path := tmp_path / "model.lp").write_text(f"{start}\n c: {row}\nBinary\n x y\nEnd\n")
    with pytest.raises(dm.InputError, match=advice):
        dm.read(path)


def test_a_schedule_is_refused_without_naming_a_complement(tmp_path):
    (path := tmp_path / "model.lp").write_text("Max\n x + y\nst\n x - y <= 0\nBinary\n x y\nEnd\n")
    with pytest.raises(dm.PreconditionError, match="a row with both signs"):
        dm.schedule(dm.read(path))
