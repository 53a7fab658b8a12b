"""The report's sentences are true of the numbers, and its page holds together in a browser."""

import base64
import html
import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.present.report import causes, check_report_destination, sections
from brexitlab.scenario import Event
from brexitlab.studies.catalogue import models_with

ODD = '<script>alert("x")</script> $a$ & {{ 7*7 }} 脱欧'
LONG = "a_name_without_any_space_" * 5


class Given:
    """A student's model that answers with the welfare figures it was handed."""

    def __init__(self, name, *welfare):
        self.name, self.welfare = name, welfare

    def solve(self, scenario):
        values = [[value, np.nan, np.nan] for value in self.welfare]
        return bl.build_result(self.name, scenario, {"welfare_long_run": values})


def experiments(*names, **more):
    hard = bl.load_scenario().states["hard"].replace(title="")
    states = {"now": {}, **dict.fromkeys(names, hard)}
    return bl.Scenario(announced=2020, start="now", states=states, **more)


def prose(page, part=None):
    if part:
        page = re.search(rf'<(p|section) id="{part}">(.*?)</\1>', page, re.S)[2]
    return " ".join(
        html.unescape(re.sub(r"<style>.*</style>|<[^>]*>", " ", page, flags=re.S)).split()
    )


def first_code(page):
    return html.unescape(re.search(r"<code>(.*?)</code>", page, re.S)[1])


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write a report and read it. Pictures are left out: they have tests of their own."""
    for module in (sections, causes):
        monkeypatch.setattr(module, "illustration", lambda draw, description: description)

    def written(comparison, **options):
        return bl.report(comparison, tmp_path / "page.html", **options).read_text(encoding="utf-8")

    return written


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    path = tmp_path_factory.mktemp("reports") / "page.html"
    odd = experiments(ODD, name=ODD + LONG, description=ODD, notes=[ODD])
    models = {ODD: GVC(), LONG: GVC(armington_elasticity=2), "_mine": Given("_mine", 0.5)}
    comparisons = {"default": bl.compare(), "odd": bl.compare(odd, models)}
    comparisons["tca"] = bl.compare("tca")
    return {name: bl.report(c, path).read_text(encoding="utf-8") for name, c in comparisons.items()}


def test_the_default_report_gives_the_answer_and_its_causes(pages):
    # An independent implementation: -0.330 and -0.936 in gvc, -0.387 and -1.159 in trade_dsge.
    assert prose(pages["default"], "answer") == (
        "In the long run, people in the UK are 0.94% to 1.16% worse off under ‘Hard Brexit’, 0.33% "
        "to 0.39% worse off under ‘Soft Brexit’ and about as well off under ‘Remain’, according "
        "to two independent trade models."
    )
    assert "and so cannot confirm it" in prose(pages["default"])
    assert "EU (EU27) -0.126 -0.190" in prose(pages["default"], "who")
    why = prose(pages["default"], "why")
    assert (
        "From the value-chain model to the dynamic trade model" in why
        and "main cause is ‘labour market’" in why
    )
    assert "Soft Brexit 0.00 2.18" in prose(pages["default"], "question")  # Steinberg's Table 4
    assert "conditions hold" in prose(pages["default"], "checks")
    assert first_code(pages["default"]) == "brexitlab compare steinberg2017 --report report.html"
    assert 'class="caveat"' not in pages["default"] and 'id="published"' not in pages["default"]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ([0.3], [1.2], "0.30% to 1.20% better off under ‘a’"),
        ([-0.3], [1.2], "between 0.30% worse off and 1.20% better off under ‘a’"),
        ([-0.3], [0.001], "up to 0.30% worse off under ‘a’"),
        ([-2.0], [-2.001], "2.00% worse off under ‘a’"),
        ([0, 0], [1e-9, -1e-9], "about as well off in every outcome"),
        ([-1, 3], [-1, np.nan], "3.00% better off under ‘b’ and 1.00% worse off under ‘a’"),
        ([1, 2, -3, 5, 4], [1, 2, -3, 5, 4], "3.00% worse off under ‘c’, the lowest of five"),
    ],
)
def test_the_answer_follows_the_numbers(write, first, second, expected):
    scenario = experiments(*"abcde"[: len(first)], home="JPN", partner="CHN")
    page = write(bl.compare(scenario, [Given("one", *first), Given("two", *second)]))
    assert prose(page, "answer").startswith(f"In the long run, people in Japan are {expected}")
    assert "UK" not in prose(page) and "Uncertainty itself" not in prose(page)


def test_no_answer_is_said_to_be_none(write):
    page = write(bl.compare("faccini2020", ["gvc"]))
    assert prose(page, "answer").startswith("None of these models gives a long-run effect")
    assert "There is no answer from the value-chain model" in prose(page)


def test_wedges_alone_leave_one_model_and_nothing_to_explain(write):
    models = [GVC(), Firms(capital_step=0.04)]
    page = write(bl.compare("faccini2020", models))
    assert prose(page, "answer").endswith("according to the firm model.")
    assert "no difference to explain" in prose(page, "why")
    assert "GDP moves further than welfare" in prose(page)


def test_a_students_model_is_compared_but_not_taken_apart(pages):
    page = pages["odd"]
    assert "This gap is not split into causes: the model ‘_mine’" in prose(page, "why")
    assert "general conditions only for _mine" in prose(page, "checks")
    assert "'_mine': ...," in first_code(page)


def test_published_estimates_come_only_with_their_own_question(write):
    page = write(bl.compare("tca", ["gvc"]))
    assert "OBR (2021)" in prose(page, "published")
    assert page.index("smaller than every published") < page.index("<nav")
    assert 'id="published"' not in write(bl.compare(experiments("a"), ["gvc"]))


def test_a_comparison_of_the_first_format_is_reported(write):
    old = bl.load(Path(__file__).parents[1] / "formats/v1/comparison.nc")
    assert "worse off" in prose(write(old), "answer")


def test_a_long_hazard_is_explained_on_one_history_and_says_so(write):
    event = Event(date=2021, until=2029, origin="now", to={"out": 0.3})
    scenario = experiments("out").replace(events=[event])
    models = ["trade_dsge", Firms(capital_step=0.04)]
    why = prose(write(bl.compare(scenario, models)), "why")
    assert "known from the start" in why and "main cause is ‘labour market’" in why


def test_edited_numbers_are_flagged_before_the_answer(write):
    comparison = bl.compare(models=[GVC(), GVC(armington_elasticity=2)])
    comparison["welfare_long_run"][0, -1, 0] = -9
    page = write(comparison)
    assert page.index("Do not rely on the numbers") < page.index('id="answer"')
    assert "gvc: welfare_long_run as compared" in prose(page, "checks")
    assert "Solved again, gvc does not give the numbers in the table" in prose(page, "why")


def test_what_needs_a_lost_table_is_said_and_the_rest_is_written(write, tmp_path):
    random, regions = np.random.default_rng(0), ["GBR", "DEU", *(f"R{n}" for n in range(30))]
    table = bl.Table(
        random.random((64, 64)), 3 * random.random((64, 32)), regions=regions, sectors=["a", "b"]
    )
    bl.save(bl.compare(models=[GVC(table), GVC(table, armington_elasticity=2)]), tmp_path / "c.nc")
    comparison = bl.load(tmp_path / "c.nc")
    page = write(comparison)
    assert "could not be checked" in prose(page) and "worse off" in prose(page, "answer")
    assert all("not at hand" in prose(page, part) for part in ("question", "checks"))
    assert "could not" not in prose(write(comparison, table=table))


def test_the_script_on_the_page_makes_the_same_page(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bl.read_table().balance().save(tmp_path / "my table.csv")
    scenario = bl.load_scenario().scaled(2)
    models = {"it's": GVC(bl.read_table(tmp_path / "my table.csv"), trade_elasticity=7)}
    page = write(bl.compare(scenario, models))
    assert str(tmp_path) not in page
    toml = html.unescape(re.findall(r"<code>(.*?)</code>", page, re.S)[1])
    (tmp_path / "scenario.toml").write_text(toml, encoding="utf-8")
    exec(first_code(page), {})
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == page


def test_the_command_on_the_page_makes_the_same_page(write, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    random = np.random.default_rng(0)
    flows, final = (random.random((4, 4)) + 9 * np.eye(4) for _ in range(2))
    bl.Table(flows, final, regions=["GBR", "IRL", "DEU", "USA"], sectors=["all"]).save("t.csv")
    models = models_with({"firms.capital_step": 0.04, "gvc.deficits": "fixed"})
    page = write(bl.compare("faccini2020", models, table="t.csv", regions=["IRL"]))
    assert "--regions IRL --set gvc.deficits=fixed --set firms.capital_step=0.04" in first_code(
        page
    )
    status, _, err = command(*shlex.split(first_code(page))[1:])
    assert status == 0, err
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == page


def test_names_stay_text_and_nothing_is_fetched(pages):
    page = pages["odd"]
    assert "<script" not in page and ODD in prose(page, "answer")
    addresses = re.findall(r'(?:src|srcset|href)="([^"]*)"', page)
    assert all(address.startswith(("data:", "#")) for address in addresses)
    pictures = [a.partition(",")[2] for a in addresses if a.startswith("data:image/svg")]
    drawings = [ElementTree.fromstring(base64.b64decode(picture)) for picture in pictures]
    assert not any(part.tag.endswith("script") for svg in drawings for part in svg.iter())
    assert any("脱欧" in "".join(svg.itertext()) for svg in drawings)


def test_bad_destinations_and_datasets_are_refused_and_nothing_is_lost(tmp_path, monkeypatch):
    for path, message in [("page.pdf", "end in .html"), ("no/page.html", "does not exist")]:
        with pytest.raises(bl.InputError, match=message):
            check_report_destination(tmp_path / path)
    old, comparison = tmp_path / "old.html", bl.compare(models=["gvc"])
    old.write_text("old")
    with pytest.raises(bl.InputError, match="needs a comparison"):
        bl.report(bl.run("gvc"), old)
    with pytest.raises(bl.InputError, match="not a selection"):
        bl.report(comparison.sel(outcome="hard"), old)

    def interrupted(subject):
        raise KeyboardInterrupt

    monkeypatch.setattr(sections, "models", interrupted)
    with pytest.raises(KeyboardInterrupt):
        bl.report(comparison, old)
    assert old.read_text() == "old" and list(tmp_path.iterdir()) == [old]


# Frames give exact widths, which a window does not, and the page itself allows no script.
MEASURE = """<pre id="found"></pre><script>
const views = [...document.querySelectorAll("iframe")];
onload = () => found.textContent = JSON.stringify(views.map(f => {
  const page = f.contentDocument;
  page.querySelectorAll("details").forEach(d => d.open = true);
  const tables = [...page.querySelectorAll(":is(#results, #who, #published) .scrolls")];
  return {
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    table_overflow: Math.max(...tables.map(t => t.scrollWidth - t.clientWidth)),
    answer_top: page.querySelector("#answer").getBoundingClientRect().top,
    scales: [...page.images].map(i => i.naturalWidth && i.clientWidth / i.naturalWidth),
  };
}));
</script>"""


def test_the_page_fits_a_wide_screen_and_a_phone_in_chromium(pages, tmp_path):
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (browser := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs Chromium on the PATH")
    views = [(name, width) for name in pages for width in (1280, 375)]
    frames = [
        f'<iframe width={w} height=700 srcdoc="{html.escape(pages[n])}"></iframe>' for n, w in views
    ]
    harness = tmp_path / "harness.html"
    harness.write_text('<meta charset="utf-8">' + "".join(frames) + MEASURE, encoding="utf-8")
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update", "--hide-scrollbars"),
        f"--user-data-dir={tmp_path / 'profile'}",
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    run = subprocess.run(
        [browser, *flags, "--dump-dom", harness.as_uri()],
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        check=True,
    )
    measured = json.loads(re.search(r'<pre id="found">(.*?)</pre>', run.stdout)[1])
    for (name, width), found in zip(views, measured, strict=True):
        assert found["overflow"] == 0, (name, width)
        # Every picture has loaded, and is shown near the size at which its text was set.
        assert len(found["scales"]) >= 4 and all(0.9 < scale < 1.15 for scale in found["scales"])
        if name != "odd":
            assert found["table_overflow"] == 0 and found["answer_top"] < 300
