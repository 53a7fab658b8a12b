"""A cache that is damaged or cannot be written costs time, and nothing else."""

import os
import runpy
import tempfile
from pathlib import Path

import numba
import pytest

from brexitlab import _files
from brexitlab.numerics.compiled import kernel
from brexitlab.studies.sweeping import journal
from brexitlab.trade_dsge.economics.structure import Structure
from brexitlab.trade_dsge.symbolic import cache as programs
from brexitlab.trade_dsge.symbolic import generation

SOURCE = "from brexitlab.numerics.compiled import kernel\n@kernel\ndef f(x): return {} * x\n"
SWEEP = ("sweep", "gvc", "--over", "shock_scale=1,2", "--workers", 1)


@pytest.fixture
def call(tmp_path, monkeypatch):
    """Loads a kernel anew and calls it. Gives its value, and whether the cache supplied it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "mine.py").write_text(SOURCE.format(2))

    def anew():
        f = runpy.run_path(str(tmp_path / "mine.py"), run_name="mine")["f"]
        return f(21), bool(f.stats.cache_hits)

    return anew


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:400] + bytes(200) + content[600:],
    ],
    ids=["emptied", "cut", "zeroed"],
)
def test_a_damaged_kernel_is_compiled_again_and_mended(call, tmp_path, suffix, damage):
    assert call() == (42, False)
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [call(), call()] == [(42, False), (42, True)]


def test_a_full_disk_neither_stops_a_kernel_nor_leaves_the_old_one_in_its_place(
    call, tmp_path, disk_of
):
    call()
    (tmp_path / "mine.py").write_text(SOURCE.format(10))
    with disk_of(3000):  # room for the index, but not for the code
        assert call() == (210, False)
    assert call() == (210, False)


def test_a_kernel_with_no_file_runs_uncached():
    assert kernel(eval("lambda x: 2 * x"))(21) == 42


def test_where_nothing_can_be_written_there_is_still_a_cache_to_miss(monkeypatch, disk_of):
    monkeypatch.setattr(tempfile, "tempdir", None)
    for name in ("BREXITLAB_CACHE", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, "/dev/null/cache")
    with disk_of(0):
        folder = _files.cache_directory.__wrapped__()
    assert isinstance(folder, Path) and not folder.exists()


def test_the_commands_own_journal_is_only_a_saving(command, tmp_path, monkeypatch, disk_of):
    monkeypatch.setattr(journal, "cache_directory", lambda: tmp_path)
    for name in ("sweep-abandoned", "sweep-recent", "tables"):
        (tmp_path / name).touch()
        if "recent" not in name:
            os.utime(tmp_path / name, (0, 0))
    expected = command(*SWEEP)[:2]
    assert {path.name for path in tmp_path.iterdir()} == {"sweep-recent", "tables"}
    with disk_of(1000):
        assert command(*SWEEP)[:2] == expected
    monkeypatch.setattr(journal, "digest", lambda arguments: "recent")
    (tmp_path / "sweep-recent").write_bytes(bytes(500))
    assert command(*SWEEP)[:2] == expected and expected[0] == 0


def test_a_cut_program_of_trade_dsge_is_derived_again(tmp_path, monkeypatch, disk_of):
    system, derived = programs.system_for(Structure()), []
    monkeypatch.setattr(programs, "cache_directory", lambda: tmp_path)
    monkeypatch.setattr(generation, "generate", lambda _: derived.append(1) or system)
    anew = programs.system_for.__wrapped__
    with disk_of(1000):
        assert anew(Structure()) is system and not list(tmp_path.iterdir())
    anew(Structure())
    [file] = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:-100])
    assert anew(Structure()).equations == anew(Structure()).equations == system.equations
    assert len(derived) == 3
