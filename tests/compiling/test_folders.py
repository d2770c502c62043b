"""Where kernels are kept, and whose machine code is trusted."""

import os
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

import demandmatch
from demandmatch.cli import main
from demandmatch.compiling import ahead, folders, store
from tests.compiling.toys import run

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it tests owners and modes")


@pytest.fixture
def places(install, tmp_path, monkeypatch):
    """The user's cache, the environment and the temporary folder, all under `tmp_path`."""
    monkeypatch.delenv(folders.VARIABLE)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "user"))
    monkeypatch.setattr(folders, "sys", SimpleNamespace(platform="linux", prefix=tmp_path / "env"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "tmp"))
    (tmp_path / "file").touch()
    return tmp_path


def kernels_in(folder):
    return len(list(folder.rglob("*.kernel")))


def test_no_kernel_is_kept_where_uninstalling_would_leave_an_empty_package(monkeypatch):
    monkeypatch.delenv(folders.VARIABLE, raising=False)
    package = Path(demandmatch.__file__).parent
    assert [folder.is_relative_to(package) for folder in folders.usual()] == [False, False]


def test_the_command_warms_the_environment_for_a_user_without_a_home(install, places, monkeypatch):
    run(install().step)
    assert (kernels_in(places / "user"), kernels_in(places / "env")) == (1, 0)
    assert main(["compile"]) == 0
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(places / "file"))
    assert run(install().step) == (1, False)


@pytest.mark.parametrize("opened", ["user/demandmatch", "user/demandmatch/*.kernel"])
@pytest.mark.filterwarnings("ignore:other users can write")
def test_code_that_others_can_write_is_not_loaded(install, places, opened):
    run(install().step)
    (path,) = places.glob(opened)
    path.chmod(0o777)
    assert run(install().step) == (1, True)
    assert run(install().step) == (1, False)


def test_the_user_is_told_of_a_folder_that_others_can_write(install, places):
    (shared := places / "user" / "demandmatch").mkdir(parents=True)
    shared.chmod(0o1777)
    with pytest.warns(RuntimeWarning, match=f"other users can write to {shared}, so"):
        run(install().step)
    assert not os.listdir(shared)


@pytest.mark.parametrize("given", ["user/demandmatch", "user/demandmatch/*.kernel"])
@pytest.mark.filterwarnings("ignore:other users can write")
def test_another_users_code_is_not_loaded(install, places, given):
    if os.geteuid():
        pytest.skip("only root can give a file away")
    run(install().step)
    (path,) = places.glob(given)
    os.chown(path, 54321, 54321)
    assert run(install().step) == (1, True)


def test_the_command_does_not_claim_kernels_that_it_cannot_find(install, monkeypatch, capsys):
    monkeypatch.setattr(ahead, "modules", list)
    assert main(["compile"]) == 2
    assert "without its source" in capsys.readouterr().err


def test_owners_and_groups(monkeypatch):
    import grp
    import pwd

    me, stranger = os.geteuid(), 54321
    groups = {1: ("ann", []), 2: ("staff", []), 3: ("ann", ["bob"])}
    monkeypatch.setattr(pwd, "getpwuid", lambda _: SimpleNamespace(pw_name="ann"))
    monkeypatch.setattr(
        grp, "getgrgid", lambda g: SimpleNamespace(gr_name=groups[g][0], gr_mem=groups[g][1])
    )

    def protected(owner, group, mode):
        return folders.is_protected(SimpleNamespace(st_uid=owner, st_gid=group, st_mode=mode))

    assert [protected(owner, 2, 0o755) for owner in (me, 0, stranger)] == [True, True, False]
    assert [protected(me, group, 0o775) for group in groups] == [True, False, False]


def test_what_we_write_is_trusted_under_any_umask(places):
    usual = os.umask(0)
    try:
        store.write(folders.writable(), "toy", b"code")
    finally:
        os.umask(usual)
    assert (store.read("toy"), kernels_in(places / "user")) == (b"code", 1)


def test_without_a_usual_folder_short_runs_share_a_temporary_one(install, places, monkeypatch):
    monkeypatch.setenv(folders.VARIABLE, str(places / "file" / "cache"))
    first = ahead.background
    with (
        pytest.warns(RuntimeWarning, match="cache cannot be made .* are kept in .*tmp"),
        pytest.raises(TimeoutError),
    ):
        run(install().step, has_deadline=True, patience=0)
    assert [child.wait() for child in first._children] == [0]
    monkeypatch.setattr(ahead, "background", ahead.Background())
    assert run(install().step, has_deadline=True, patience=0) == (1, False)
    assert os.listdir(places / "tmp") == [f"demandmatch-{os.geteuid()}"]


def test_with_no_folder_at_all_a_run_compiles_and_the_command_fails(
    install, places, monkeypatch, capsys
):
    monkeypatch.setenv(folders.VARIABLE, str(places / "file" / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(places / "file"))
    with pytest.warns(RuntimeWarning, match="compiled again in every run"):
        assert run(install().step, has_deadline=True) == (1, True)
    assert main(["compile"]) == 2
    assert "cannot keep the compiled kernels" in capsys.readouterr().err


def test_the_command_shows_its_progress_on_a_terminal(install, monkeypatch, capsys):
    install()
    monkeypatch.setattr(ahead, "_cores", lambda: 1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["compile"]) == 0
    assert "compiling kernel 1: step" in capsys.readouterr().err
