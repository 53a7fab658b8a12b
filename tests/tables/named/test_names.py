import sys
import zipfile
from pathlib import Path

import pytest

import brexitlab as bl
from brexitlab.tables import named
from brexitlab.tables.named import catalogue, store

FIGARO = catalogue.find("figaro:2022")


def test_the_rounded_wiod_by_hand(shared, command):
    file = shared / "data/downloads/wiot_2011.RData"
    assert command("data", "wiod_small:2011", "--from", file)[0] == 0
    result = bl.GVC("wiod_small:2011", armington_elasticity=5).solve("steinberg2017")
    welfare = result["welfare_long_run"].sel(region="GBR", outcome=["soft", "hard"])
    assert list(welfare) == pytest.approx([-0.359, -1.031], abs=5e-4)
    assert result.attrs["table_year"] == 2011 and "Timmer" in result.attrs["table_citation"]
    with pytest.raises(bl.InputError, match="this is wiod_small:2011, not wiod_small:2010"):
        named.adopt("wiod_small:2010", file)


def test_the_command_lists_adopts_and_removes(command, figaro, kept):
    def row():
        listing = command("data", "--format", "markdown")[1]
        return [c.strip() for c in next(r for r in listing.split("\n") if "FIGARO" in r).split("|")]

    assert row()[3:6] == ["2010-2024", "48 MB", "no"]
    status, printed, _ = command("data", "figaro:2022", "--from", figaro)
    assert status == 0 and "6 regions by 7 sectors" in printed and "Eurostat" in printed
    assert row()[5] == "2022"
    assert "Removed" in command("data", "figaro:2022", "--remove")[1]
    assert kept() == [] and figaro.exists()
    assert "not here" in command("data", "figaro:2022", "--remove")[1]
    assert command("data", "figaro:2022")[0] == command("data", "--from", figaro)[0] == 2


@pytest.mark.parametrize("given", ["years.zip", "unpacked", "unpacked/2022_SML.csv"])
def test_an_archive_is_adopted_as_the_browser_left_it(icio, given):
    Path("years.zip").write_bytes(icio)
    with zipfile.ZipFile("years.zip") as archive:
        archive.extractall("unpacked")
    table = named.adopt("icio:2022", given)
    assert table == bl.read_table("icio:2022") == bl.read_table("unpacked/2022_SML.csv")
    assert "edition" not in table.citation  # nothing shows which it is


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("figaro:2021", None, "is for 2022"),
        ("icio:2022", None, "without HFCE"),
        ("figaro:2022", b"<html>Are you a robot?", "a web page"),
        ("figaro:2022", b"rowLabels,AT_A01", "no input-output table"),
    ],
)
def test_the_wrong_file_is_not_adopted_and_the_table_here_stays(figaro, name, content, message):
    table = named.adopt("figaro:2022", figaro)
    if content:
        figaro.write_bytes(content)
    with pytest.raises(bl.InputError, match=message):
        named.adopt(name, figaro)
    assert bl.read_table("figaro:2022") == table


DAMAGE = {
    "cut": lambda content: content[:-500],
    "a number": lambda content: content[:-2000] + b"\x55" + content[-1999:],
    "a label": lambda content: content.replace(b"GBR", b"GBX"),
    "gone": None,
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_table_is_made_again_or_explained(figaro, caplog, damage):
    def spoil(file):
        file.write_bytes(damage(file.read_bytes())) if damage else file.unlink()

    table = named.adopt("figaro:2022", figaro)
    spoil(store.table_file(FIGARO))
    assert bl.read_table("figaro:2022") == table and "Making it again" in caplog.text
    spoil(store.table_file(FIGARO))
    figaro.unlink()
    with pytest.raises(bl.InputError, match=r"damaged or gone.*has moved or changed.*--from"):
        bl.read_table("figaro:2022")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("figro:2022", "Did you mean 'figaro'"),
        ("figaro", "add a year, as in figaro:2024"),
        ("adb:2019", "2007, 2023-2024.*kidb"),
        ("wiod:14", "2000-2014"),
        ("C:2011", "cannot be read"),
        (r"C:\tables\figaro:2022", "cannot be read"),
    ],
)
def test_what_is_not_a_name(name, message):
    with pytest.raises(bl.InputError, match=message):
        bl.read_table(name)
    assert not named.is_here(name)


@pytest.mark.skipif(sys.platform == "win32", reason="a file's name cannot have a colon")
def test_a_file_that_is_so_called_comes_first(figaro):
    figaro.rename("wiod:2014")
    assert bl.read_table("wiod:2014").currency == "EUR"


def test_a_folder_that_cannot_be_made_is_explained(figaro):
    store.folder().write_text("in the way")
    with pytest.raises(bl.InputError, match="Set BREXITLAB_CACHE"):
        named.adopt("figaro:2022", figaro)


def test_the_catalogue_has_one_secure_address_for_each_name():
    entries = catalogue.entries()
    assert len({entry.name for entry in entries}) == len(entries)
    assert all(entry.url.startswith("https://") for entry in entries)
    assert all(len(entry.sha256) == 64 for entry in entries if entry.publisher.pinned)
