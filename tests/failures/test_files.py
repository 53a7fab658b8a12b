"""Whatever is written is written whole, or leaves things as they were and says why."""

import gc
import os
import signal
import stat
from pathlib import Path

import pytest

import brexitlab as bl
from brexitlab._files import whole_file
from brexitlab.present.course import write_course

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")


@pytest.fixture(scope="module")
def result():
    return bl.run("gvc")


@pytest.mark.parametrize("room", [0, 300, 4000])
@pytest.mark.parametrize("name", ["a.nc", "a.csv", "a.xlsx"])
def test_a_result_on_a_full_disk(result, tmp_path, disk_of, name, room):
    (tmp_path / name).write_text("precious")
    with pytest.raises(bl.InputError, match=f"{name}: cannot be written"), disk_of(room):
        bl.save(result, tmp_path / name)
    gc.collect()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


WRITERS = {
    "table.npz": lambda path: bl.read_table().save(path),
    "table.csv": lambda path: bl.read_table().save(path),
    "table.xlsx": lambda path: bl.read_table().save(path),
    "model.mod": lambda path: bl.TradeDSGE().to_dynare(bl.load_scenario().foreseen("hard"), path),
}


@pytest.mark.parametrize("name", WRITERS)
def test_other_files_on_a_full_disk(tmp_path, disk_of, name):
    (tmp_path / name).write_text("precious")
    with pytest.raises(bl.InputError, match=f"{name}: cannot be written"), disk_of(300):
        WRITERS[name](tmp_path / name)
    gc.collect()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_the_report_and_the_course_on_a_full_disk(thumb, tmp_path, disk_of):
    comparison = bl.compare(None, [thumb()])
    with pytest.raises(bl.InputError, match="html: cannot be written"), disk_of(300):
        bl.report(comparison, tmp_path / "report.html")
    with pytest.raises(bl.InputError, match="cannot be written"), disk_of(300):
        write_course(tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_checkpoint_on_a_full_disk_stops_the_sweep_and_resumes_later(thumb, tmp_path, disk_of):
    def sweep(**checkpoint):
        return bl.sweep(thumb(), None, {"slope": range(5)}, workers=1, **checkpoint)

    for room in (20, 60_000):
        with pytest.raises(bl.InputError, match="kept: cannot be written"), disk_of(room):
            sweep(checkpoint=tmp_path / "kept")
    assert sweep(checkpoint=tmp_path / "kept").identical(sweep())


@pytest.mark.parametrize(
    ("name", "prepare", "reason"),
    [
        ("a.csv", lambda path: path.touch(0o444), "read-only"),
        ("a.csv", os.mkfifo, "a pipe or a device"),
        ("a.csv", lambda path: path.symlink_to(path), "symbolic links"),
        ("a.csv", lambda path: path.symlink_to("nowhere/a.csv"), "does not exist"),
        ("a" * 300 + ".csv", lambda path: None, "too long"),
    ],
    ids=["read-only", "pipe", "loop", "dangling", "long"],
)
@pytest.mark.parametrize("flag", ["--out", "--checkpoint"])
def test_what_must_not_be_replaced_is_refused_before_solving(
    command, tmp_path, flag, name, prepare, reason
):
    prepare(tmp_path / name)
    before = [path.lstat() for path in tmp_path.iterdir()]
    status, _, error = command("sweep", "gvc", "--over", "shock_scale=1", flag, tmp_path / name)
    assert status == 2 and reason in error and error.count("\n") == 1
    assert [path.lstat()[:7] for path in tmp_path.iterdir()] == [old[:7] for old in before]


READERS = [bl.load, bl.load_scenario, bl.read_table, lambda path: bl.GVC(tariffs=path)]


def test_a_closed_folder_a_loop_and_a_long_name(result, without_privileges):
    save = bl.save
    with without_privileges() as folder:
        (folder / "closed").mkdir(0)
        (folder / "loop.csv").symlink_to("loop.csv")
        for name in ("closed/a.csv", "loop.csv", "loop.csv/a.csv", "a" * 300 + ".csv"):
            for use in (*READERS, lambda path: save(result, path)):
                with pytest.raises(bl.InputError):
                    use(folder / name)


def test_a_replaced_file_keeps_its_link_and_mode_and_a_new_one_has_the_usual(tmp_path):
    real, link, plain = tmp_path / ("r" * 250), tmp_path / "link.csv", tmp_path / "plain"
    real.touch(0o600)
    link.symlink_to(real)
    plain.touch()
    for path in (link, tmp_path / "new"):
        with whole_file(path) as scratch:
            # Not in a private folder, whose access a file would keep on Windows.
            assert scratch.parent == tmp_path
            scratch.write_text("new")
    assert link.is_symlink() and real.read_text() == "new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o600
    assert (tmp_path / "new").stat().st_mode == plain.stat().st_mode


def test_scratch_files_of_killed_processes_are_removed_once_old(tmp_path):
    for name in (".writing-brexitlab-old.nc", ".writing-brexitlab-busy.nc", ".writing-notes"):
        (tmp_path / name).touch()
        if "busy" not in name:
            os.utime(tmp_path / name, (0, 0))
    with whole_file(tmp_path / "a"):
        pass
    left = {path.name for path in tmp_path.iterdir()}
    assert left == {"a", ".writing-brexitlab-busy.nc", ".writing-notes"}


def test_sigterm_while_a_workbook_is_written_leaves_nothing(python, tmp_path, until):
    (folder := tmp_path / "out").mkdir()
    sweep = ["sweep", "gvc", "--draw", "shock_scale=1:2", "--draws", 30, "--workers", 1]
    process = python("-m", "brexitlab", *sweep, "--out", "out/a.xlsx", env={"TMPDIR": str(folder)})
    until(lambda: list(folder.glob("*/tmp*")))
    process.terminate()
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 128 + signal.SIGTERM and not list(folder.iterdir())


def test_standard_output_that_is_full_or_closed(python):
    with Path("/dev/full").open("w") as full:
        process = python("-m", "brexitlab", "--help", stdout=full)
    error = process.communicate()[1]
    assert error == "Error: standard output cannot be written (No space left on device).\n"
    assert process.returncode == 2
    reader, writer = os.pipe()
    os.close(reader)
    process = python("-m", "brexitlab", "--help", stdout=writer)
    os.close(writer)
    assert (process.communicate()[1], process.returncode) == ("", 141)


def test_a_printed_file_keeps_every_script_whatever_the_encoding(python, tmp_path):
    scenario = bl.load_scenario().replace(description="Брексит, 脱欧, é")
    (tmp_path / "mine.toml").write_text(scenario.to_toml(), encoding="utf-8")
    with (tmp_path / "copy.toml").open("w") as copy:
        arguments = ("-m", "brexitlab", "scenarios", "mine.toml")
        python(*arguments, stdout=copy, env={"PYTHONIOENCODING": "cp1252"}).communicate()
    assert bl.load_scenario(tmp_path / "copy.toml") == scenario
