import codecs

import pytest

import brexitlab as bl
from brexitlab.scenario import built_in_scenarios, parse_scenario

GOOD = """\
name = "café"
announced = 2015
start = "member"

[states.member]
[states.leave]

[[states.soft.barriers]]
importer = "GBR"
exporter = "EU27"
ntb_pct = 2.18

[[states.hard.barriers]]
importer = ["GBR"]
exporter = "EU27"
sector = "goods"
use = "final"
ntb_pct = 9.24
tariff_pct = 4.23

[[events]]
date = 2016
from = "member"
to = { leave = 0.25 }

[[events]]
date = 2019
until = 2030
from = "leave"
to = { soft = 0.1, hard = 0.1 }
"""


def test_reads_what_the_file_says():
    scenario = parse_scenario(GOOD)
    (barrier,) = scenario.states["hard"].barriers
    assert (barrier.ntb_pct, barrier.tariff_pct, barrier.use) == (9.24, 4.23, "final")
    assert (scenario.home, scenario.partner) == ("GBR", "EU27")
    assert scenario.outcomes == ("member", "leave", "soft", "hard")


@pytest.mark.parametrize("name", built_in_scenarios())
def test_built_in_scenarios_survive_their_own_file(name):
    scenario = bl.load_scenario(name)
    assert scenario.name == name
    assert scenario.description
    assert parse_scenario(scenario.to_toml()) == scenario


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + GOOD.encode(),
        GOOD.encode("utf-16"),
        GOOD.encode("utf-16-le"),
        GOOD.encode("utf-16-be"),
        GOOD.encode("cp1252"),
        GOOD.replace("\n", "\r\n").encode(),
        GOOD.replace("\n", "\r").encode(),
        GOOD.replace(" = ", "\u00a0=\u00a0").encode(),
        GOOD.replace("2015", '"2015"').replace('"final"', '"Final "').encode(),
    ],
    ids=range(9),
)
def test_files_as_people_save_them(content, tmp_path):
    path = tmp_path / "mine.toml"
    path.write_bytes(content)
    assert bl.load_scenario(path) == parse_scenario(GOOD)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("ntb_pct = 2.18", "ntb_pc = 2.18", ["states.soft.barriers[1]", "Did you mean 'ntb_pct'"]),
        ("announced", "anounced", ["'anounced'", "Did you mean 'announced'"]),
        ("soft = 0.1", "sotf = 0.1", ["events[2].to", "Did you mean 'soft'"]),
        ('start = "member"', 'start = "membre"', ["start", "Did you mean 'member'"]),
        ("soft = 0.1", "soft = -0.1", ["events[2].to", "'soft'", "between 0 and 1"]),
        ("soft = 0.1", "soft = 0.95", ["events[2].to", "sum to 1.05"]),
        ("soft = 0.1", "soft = nan", ["events[2].to.soft", "finite"]),
        ("soft = 0.1", "soft = true", ["events[2].to", "true or false"]),
        ("2.18", "nan", ["states.soft.barriers[1].ntb_pct", "finite"]),
        ("2.18", "true", ["ntb_pct", "true or false"]),
        ("2.18", "-100", ["ntb_pct", "above -100"]),
        ("2.18", '"high"', ["ntb_pct", "number", "'high'"]),
        ("2.18", "2,18", ["line 11", "decimals with a point"]),
        ("2.18", "2.18%", ["line 11", "% sign"]),
        ('"member"\n\n', "“member”\n\n", ["line 3", "straight quotes"]),
        ("ntb_pct = 2.18", "", ["changes nothing"]),
        ('use = "final"', 'use = "fianl"', ["use", "'final' or 'intermediate'"]),
        ("date = 2016", "date = 2014", ["events[1].date", "before the announcement"]),
        ("date = 2016", 'date = "2016Q5"', ["events[1].date", '"2016Q3"']),
        ("until = 2030", "until = 2018", ["events[2]", "before"]),
        ('2016\nfrom = "member"', '2021\nfrom = "leave"', ["events[1] and events[2]", "2021Q1"]),
        ('start = "member"\n', "", ["start is missing"]),
        ('name = "café"', "format_version = 3", ["format_version", "Upgrade"]),
    ],
)
def test_faults_name_the_file_the_key_and_the_remedy(old, new, expected):
    assert old in GOOD
    with pytest.raises(bl.InputError) as error:
        parse_scenario(GOOD.replace(old, new), "mine.toml")
    for words in ["mine.toml", *expected]:
        assert words in str(error.value)


@pytest.mark.parametrize(
    "content",
    [
        GOOD.replace("café", "Выход").encode("cp1251"),
        GOOD.replace("café", "離脱").encode("cp932"),
        GOOD.encode() + b"# \xe9t\xe9",
    ],
)
def test_a_code_page_that_would_have_to_be_guessed_is_refused(content, tmp_path):
    (tmp_path / "mine.toml").write_bytes(content)
    with pytest.raises(bl.InputError, match="Save it as UTF-8"):
        bl.load_scenario(tmp_path / "mine.toml")


def test_unknown_name_suggests_the_nearest():
    with pytest.raises(bl.InputError, match="Did you mean 'steinberg2017'"):
        bl.load_scenario("stienberg2017")


def test_missing_huge_and_binary_files(tmp_path):
    (tmp_path / "huge.toml").write_bytes(b"#" * 2_000_001)
    (tmp_path / "binary.toml").write_bytes(b"PK\x03\x04\x00\x81\x8d\x90" * 9)
    for name, reason in [("none", "cannot be read"), ("huge", "limit"), ("binary", "not a text")]:
        with pytest.raises(bl.InputError, match=f"{name}.toml.*{reason}"):
            bl.load_scenario(tmp_path / f"{name}.toml")
