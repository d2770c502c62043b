"""The cache of kernels, on toy kernels in folders of the tests' own."""

import errno
import importlib
import os
import subprocess
import sys
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from demandmatch.compiling import ahead, cache, fingerprints, locks, machine, store
from demandmatch.compiling.failures import KernelError
from demandmatch.compiling.fingerprints import fingerprint
from tests.compiling.toys import CALLEE, CALLER, HEAD, python, run


def test_only_what_an_upgrade_changes_is_compiled_again(install):
    assert run(install().twice) == (2, True)
    assert run(install().twice) == (2, False)
    assert run(install(callee=CALLEE.replace("= 1", "= 5")).twice) == (10, True)
    assert run(install(caller=CALLER.replace("step(step(x))", "step(x)")).twice) == (1, True)


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("STEP = 1\n", "# A comment.\nOTHER = 7\nSTEP = 1\n", True),
        ("x + STEP", "x - STEP", False),
        ("STEP = 1", "STEP = 1.0", False),
        ("    return", '    """A docstring."""\n    return', True),
    ],
)
def test_a_fingerprint_follows_the_calls(install, old, new, same):
    before = fingerprint(install().twice)
    assert (fingerprint(install(callee=CALLEE.replace(old, new)).twice) == before) == same


def test_a_kernel_that_needs_numbas_runtime_is_refused(install):
    toy = install(HEAD + "import math\n@kernel\ndef a(x: float) -> float:\n return math.gamma(x)\n")
    with pytest.raises(KernelError, match="a needs numba_gamma"):
        toy.a(3.0)


def test_the_order_of_a_tuples_fields_is_part_of_the_key(install):
    text = HEAD + "class P(NamedTuple):\n {}: int\n {}: int\n"
    text += "@kernel\ndef a(p: P) -> int:\n return p.a\n"
    for fields, expected in (("ab", 1), ("ba", 2)):
        toy = install(text.format(*fields))
        assert toy.a(toy.P(1, 2)) == expected


@pytest.mark.parametrize("damage", [lambda b: b[: len(b) // 2], lambda b: b[:-9] + b"x" * 9])
def test_a_damaged_file_is_replaced(install, tmp_path, damage):
    run(install().step)
    (file,) = (tmp_path / "cache").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert run(install().step) == (1, True)
    assert run(install().step) == (1, False)


def test_a_full_disk_costs_only_the_cache(install, tmp_path, monkeypatch):
    def refuse(path, content):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", refuse)
    with pytest.warns(RuntimeWarning, match="has no room"):
        assert run(install().step) == (1, True)
    assert not list((tmp_path / "cache").iterdir())


def test_files_that_have_long_been_unused_are_removed_and_no_others(tmp_path):
    long_ago = (time.time() - 61 * 24 * 3600,) * 2
    for symbol in ("used", "unused"):
        store.write(tmp_path, symbol, b"code")
    for name in ("a.kernel-draft", "a.kernel-lock", "the-users.lock"):
        (tmp_path / name).touch()
    for path in tmp_path.iterdir():
        os.utime(path, long_ago)
    assert store.read_from(tmp_path, "used") == b"code"
    store.write(tmp_path, "new", b"code")
    assert sorted(os.listdir(tmp_path)) == ["new.kernel", "the-users.lock", "used.kernel"]


def test_a_thread_can_give_up_waiting_for_anothers_compile(install):
    toy, holding, release = install(), threading.Event(), threading.Event()

    def compile_slowly():
        with cache.lock:
            holding.set()
            release.wait()

    other = threading.Thread(target=compile_slowly)
    other.start()
    holding.wait()
    try:
        with pytest.raises(TimeoutError):
            run(toy.step, has_deadline=True, patience=0)
    finally:
        release.set()
        other.join()
    assert run(toy.step) == (1, True)


def test_with_a_deadline_another_process_compiles(install):
    toy, threads = install(), threading.enumerate()
    with pytest.raises(TimeoutError):
        run(toy.step, has_deadline=True, patience=0)
    assert threading.enumerate() == threads
    assert run(toy.step, has_deadline=True) == (1, False)


def test_if_that_process_fails_this_one_compiles(install):
    toy = install(CALLER + "def warm_up():\n    raise SystemExit(1)\n")
    assert run(toy.step, has_deadline=True) == (1, True)


def test_a_frozen_program_starts_no_process_and_compiles_by_itself(install, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(subprocess, "Popen", None)
    assert run(install().step, has_deadline=True) == (1, True)


def test_a_module_without_a_file_is_known_by_its_code():
    """PyInstaller keeps only bytecode, in an archive."""

    def frozen(source):
        loader = SimpleNamespace(get_code=lambda name: compile(source, name, "exec"))
        return fingerprints._content(SimpleNamespace(name="m", origin="m.py", loader=loader))

    assert frozen("x = 1") == frozen("x = 1") != frozen("x = 2")


def test_a_spare_core_compiles_what_is_needed_next_and_nothing_else(install, tmp_path, monkeypatch):
    toy = install()
    (tmp_path / "toy_other.py").write_text(f"open({str(tmp_path / 'imported')!r}, 'w')")
    monkeypatch.setattr(ahead, "modules", lambda: ["toy_caller", "toy_other"])
    monkeypatch.setattr(ahead, "_cores", lambda: 2)
    assert ahead.available(lambda: toy.twice(0), then="toy_caller")
    assert [child.wait() for child in ahead.background._children] == [0]
    assert run(toy.step) == (1, False)
    assert not (tmp_path / "imported").exists()


def test_with_numba_switched_off_the_background_compiles(install, monkeypatch):
    toy = install()
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert run(toy.step) == (1, False)


TOGETHER = """
import sys, toy_caller
print(flush=True), input()
print(toy_caller.twice(0), "numba" in sys.modules)
"""


def test_processes_on_a_cold_cache_share_one_compile(install, tmp_path):
    install()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": tmp_path}
    workers = [subprocess.Popen([sys.executable, "-c", TOGETHER], **pipes) for _ in range(3)]
    for worker in workers:
        worker.stdout.readline()
    for worker in workers:
        print(file=worker.stdin, flush=True)
    said = sorted(worker.communicate()[0].strip() for worker in workers)
    assert said == ["2 False", "2 False", "2 True"]


def test_a_process_that_never_lets_go_is_not_waited_for(install, monkeypatch):
    monkeypatch.setattr(locks, "_lock", lambda *_: False)
    monkeypatch.setattr(cache, "_LONGEST_WAIT_SECONDS", 0.05)
    assert run(install().step) == (1, True)


def test_on_windows_the_lock_is_taken_through_msvcrt(tmp_path, monkeypatch):
    answers = [OSError(errno.EACCES, "locked"), None]

    def locking(*_):
        if error := answers.pop():
            raise error

    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
        patch.setattr(locks, "sys", SimpleNamespace(platform="win32"))
        assert [locks.is_held(tmp_path / "lock") for _ in range(2)] == [False, True]


FORK = """
import os, signal, threading, time, toy_caller
from demandmatch.compiling import compiler

compile_it, begun = compiler.object_file, threading.Event()
compiler.object_file = lambda *given: (begun.set(), time.sleep(0.2), compile_it(*given))[-1]
threading.Thread(target=toy_caller.step, args=(0,)).start()
begun.wait()
if not os.fork():
    signal.alarm(60)
    answers = []
    (thread := threading.Thread(target=lambda: answers.append(toy_caller.twice(0)))).start()
    thread.join()
    os._exit(answers[0] + toy_caller.step(0))
print(os.waitstatus_to_exitcode(os.wait()[1]))
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_a_child_that_is_forked_during_a_compile_gets_its_kernels(install, tmp_path):
    install()
    assert python(FORK, cwd=tmp_path).stdout.split() == ["3"]


def test_code_that_a_setting_of_numba_changes_has_a_key_of_its_own(monkeypatch):
    usual = machine.target()
    monkeypatch.setenv("NUMBA_OPT", "0")
    assert machine.target.__wrapped__() != usual


def test_the_version_of_numba_is_part_of_the_key(tmp_path, monkeypatch):
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "numba").mkdir()
    (tmp_path / "numba" / "__init__.py").touch()
    importlib.invalidate_caches()
    keys = set()
    for version in ("1", "2", "1"):
        (tmp_path / "numba" / "_version.py").write_text(f"version = {version}")
        keys.add(fingerprints._of_tools.__wrapped__())
    assert len(keys) == 2


@pytest.mark.skipif(not machine.target().triple.startswith("x86_64"), reason="AVX is for x86")
@pytest.mark.parametrize(("setting", "instruction"), [("1", "vaddsd"), ("0", "addsd")])
def test_avx_can_be_switched_off(monkeypatch, setting, instruction):
    monkeypatch.setenv("NUMBA_CPU_NAME", "haswell")
    monkeypatch.setenv("NUMBA_CPU_FEATURES", "+avx,+avx2,+fma")
    monkeypatch.setenv("NUMBA_ENABLE_AVX", setting)
    monkeypatch.setattr(machine, "target", machine.target.__wrapped__)
    text = "define double @f(double %x) { %y = fadd double %x, %x\n ret double %y }"
    assembly = machine.new_machine().emit_assembly(machine.binding.parse_assembly(text))
    assert instruction in assembly.split()
