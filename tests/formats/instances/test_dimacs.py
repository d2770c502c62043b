import gzip

import pytest

from demandmatch.formats.instances.dimacs import read_dimacs
from demandmatch.model.errors import InputError
from demandmatch.witnesses.reduction import PlainGraph


@pytest.mark.parametrize(
    "content",
    [
        b"c a path and a lone node\np edge 4 2\ne 1 2\n\ne 3 2\n",
        b"\xef\xbb\xbfp col 4 2\r\n e\t1 2\r\ne 2 3",
        b"p edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        b"p edge 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        gzip.compress(b"p edge 4 2\ne 1 2\ne 2 3\n", mtime=0),
    ],
)
def test_every_spelling_gives_the_same_graph(tmp_path, content):
    (tmp_path / "g").write_bytes(content)
    assert read_dimacs(tmp_path / "g") == PlainGraph((1, 2, 3, 4), ((1, 2), (2, 3)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("c only a comment", "there is no line 'p edge NODES EDGES'"),
        ("e 1 2", "line 1: expected 'p edge NODES EDGES', found 'e 1 2'"),
        ("p cnf 3 1\n1 2 0", "line 1: expected 'p edge"),
        ("p edge 3 2\ne 1 2", "line 1: 2 edges are announced, but 1 follow"),
        ("p edge 3 1\n\ne 1", "line 3: expected 'e U V', found 'e 1'"),
        ("p edge 3 1\ne 1 -2", "line 2: expected 'e U V'"),
        ("p edge 3 0\nn 1 5", "line 2: expected 'e U V', found 'n 1 5'"),
        ("p edge 3 1\ne 1 4", "line 2: there is no node 4; they run from 1 to 3"),
        ("p edge 3 1\ne 2 0", "there is no node 0"),
        ("p edge 3 1\ne 2 2", "line 2: a self-loop at node 2"),
        ("p edge 999999999999 0", "past the limit"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "g").write_text(text)
    with pytest.raises(InputError, match=message):
        read_dimacs(tmp_path / "g")
