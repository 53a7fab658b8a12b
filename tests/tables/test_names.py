"""A table's year, and its regions and sectors in words."""

import numpy as np
import pytest

from brexitlab._files import read_data_toml
from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.tables import Table, read_table
from brexitlab.tables.regions import region_name, standard_codes, trade_statistics_code
from brexitlab.tables.sectors import names_of


@pytest.fixture
def coded():
    return Table(
        np.ones((6, 6)),
        np.full((6, 2), 9),
        regions=["GBR", "ROW"],
        sectors=["C29", "C30", "K64"],
        year=2019,
        notes=["Plain.", Caveat("Marked.")],
    )


@pytest.mark.parametrize(
    ("name", "title", "year"),
    [
        ("2019_SML.csv", "", 2019),
        ("ICIO2021_2015.csv", "", 2015),
        ("WIOT99_ROW_Apr12.csv", "", 1999),
        ("matrix_eu-ic-io_ind-by-ind_24ed_2019.csv", "", 2019),
        ("ADB-MRIO-2023_August 2024.csv", "", 2023),
        ("mine_2018.csv", "", 2018),
        ("mine.csv", "World table for 2014 (2016 release) in 2010 prices", 2014),
        ("wiod_2016.csv", "Exported 2024-05-01", None),
        ("copy 2024-05-01.csv", "Source: Timmer (2015)", None),
        ("mine.csv", "Average of 2015-2019; EU27_2020", None),
    ],
)
def test_the_year_is_taken_only_where_it_is_plain(cells, write, name, title, year):
    assert read_table(write([[title], *cells], name)).year == year


def test_a_year_dates_a_table_but_does_not_redate_it(small, cells, write):
    assert read_table(write(cells, "mine_2018.csv"), year=2022).year == 2022
    with pytest.raises(InputError, match="is for 2019, and not for the year 2022"):
        read_table(write(cells, "2019_SML.csv"), year=2022)
    for year in (19, 2019.5, "2019", True):
        with pytest.raises(InputError, match="whole number such as 2019"):
            small.replace(year=year)


@pytest.mark.parametrize("suffix", ["npz", "csv", "xlsx"])
def test_the_year_is_kept(coded, tmp_path, suffix):
    coded.aggregate(sectors="all").balance().save(tmp_path / f"copy_2030.{suffix}")
    assert read_table(tmp_path / f"copy_2030.{suffix}").year == 2019


def test_a_caveat_stays_one(coded, tmp_path, cells, write):
    coded.balance().save(tmp_path / "t.npz")
    assert list(map(type, read_table(tmp_path / "t.npz").notes[:2])) == [str, Caveat]
    [note] = read_table(write(cells, "WIOT2014_PYP_Nov16.csv")).notes
    assert isinstance(note, Caveat) and "previous year's prices" in note


def test_sectors_by_name(coded):
    assert (
        coded.sectors_in("motor vehicles") == coded.sectors_in("Motor vehicles (C29)") == ("C29",)
    )
    assert coded.sectors_in("Transport equipment") == ("C29", "C30")
    with pytest.raises(InputError, match=r"Did you mean 'Motor vehicles \(C29\)'"):
        coded.sectors_in("motor")
    own = coded.replace(sector_names={"C29": "Cars"})
    assert own.sectors_in("cars") == own.sectors_in("Motor vehicles") == ("C29",)
    with pytest.raises(InputError, match="3 sectors but 1 sector names"):
        coded.replace(sector_names=["Cars"])


def test_names_outlast_aggregation(coded):
    kept = coded.aggregate(sectors=["Motor vehicles"])
    assert (kept.sectors, kept.sector_names) == (("C29", "other"), ("Motor vehicles", "other"))
    assert coded.aggregate(sectors="siameh").sector_names == ("Transport equipment", "Services")
    assert coded.aggregate(sectors={"C29": ["C29", "C30"]}).sector_names[0] == "C29"


def test_names_from_a_column(cells, write):
    names = ["description", *["Things", "Deeds"] * 3]
    rows = [[row[0], name, *row[1:]] for row, name in zip(cells, names, strict=True)]
    assert read_table(write(rows)).sector_names == ("Things", "Deeds")


def test_every_publishers_code_has_a_name():
    for title, kinds in read_data_toml("concordances/sectors.toml").items():
        codes = [code for listed in kinds.values() for code in listed]
        if title != "words":
            assert not set(codes) & set(names_of(codes)), title


def test_regions_as_trade_statistics_spell_them():
    labels = ["826", "036", "36", "842", "918", "EUN", "000", "World", "Korea, Rep.", "", "999"]
    codes = ["GBR", "AUS", "AUS", "USA", "EU27", "EU27", "*", "*", "KOR", None, None]
    assert list(map(trade_statistics_code, labels)) == codes
    assert standard_codes(["826", "World"]) == ("826", "World")
    assert region_name("RUS") == "Russia"


def test_pairs_of_letters_are_countries_if_most_are():
    assert standard_codes(["DE", "FR", "WA", "WF"]) == ("DEU", "FRA", "WA", "WF")
    assert standard_codes(["DE", "GB", "XX"]) == ("DEU", "GBR", "XX")
    assert standard_codes(["NE", "NW", "SE", "SW"]) == ("NE", "NW", "SE", "SW")


def test_a_notebook_shows_names_as_text(coded):
    page = coded.replace(name="<b>mine</b>", citation="Eurostat")._repr_html_()
    for text in ("&lt;b&gt;mine", "2019", "United Kingdom", "Motor vehicles (C29)", "Eurostat"):
        assert text in page
