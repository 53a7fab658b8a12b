"""The examples in the README and the manual run, and the output that they show is real."""

import re
import shlex
from pathlib import Path

import pytest

from brexitlab.scenario import parse_scenario

ROOT = Path(__file__).parents[2]
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
    if not any(part.startswith("_") for part in page.relative_to(ROOT).parts)
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=[page.stem for page in pages])


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")


@pages_with("python")
def test_python_examples_run(page):
    names = {"__name__": "example"}
    for code in blocks(page, "python"):
        exec(compile(code, page.name, "exec"), names)
    assert len(names) > 2


@pages_with("console")
def test_commands_print_what_is_shown(page, command):
    for session in blocks(page, "console"):
        for typed, shown in re.findall(r"^\$ brexitlab (.*)\n((?:(?!\$ ).*\n)*)", session, re.M):
            status, out, err = command(*shlex.split(typed, comments=True))
            assert status == 0, err
            for excerpt in shown.split("...\n"):
                assert excerpt in out


def test_the_sample_scenario_is_one():
    (sample,) = blocks(ROOT / "docs/scenarios.md", "toml")
    assert parse_scenario(sample).outcomes == ("remain", "soft", "hard")
