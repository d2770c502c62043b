import importlib
import sys

import pytest

from demandmatch.compiling import ahead, cache, failures, folders
from tests.compiling.toys import CALLEE, CALLER


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Writes the toy modules and imports them afresh, as a new process would."""
    monkeypatch.setenv(folders.VARIABLE, str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(cache, "loaded", {})
    monkeypatch.setattr(ahead, "modules", lambda: ["toy_caller"])
    monkeypatch.setattr(ahead, "background", background := ahead.Background())
    failures.warn_once.cache_clear()

    def fresh(caller=CALLER, callee=CALLEE):
        for name, text in (("toy_caller", caller), ("toy_callee", callee)):
            (tmp_path / f"{name}.py").write_text(text)
            monkeypatch.delitem(sys.modules, name, raising=False)
        importlib.invalidate_caches()
        return importlib.import_module("toy_caller")

    yield fresh
    for child in background._children:
        child.wait()
    for name in ("toy_caller", "toy_callee"):
        sys.modules.pop(name, None)
