"""Tables in R's files, in folders and archives, and with one row a flow."""

import zipfile

import numpy as np
import pandas as pd
import pytest
import rdata

from brexitlab.errors import InputError
from brexitlab.tables import read_table


@pytest.fixture
def in_r(small):
    labels = {"countries": small.regions, "industries": small.sectors}
    labels["categories"] = small.categories
    flows = {"inter": np.array(small.intermediate), "final": np.array(small.final)}
    return flows | {key: np.array(texts) for key, texts in labels.items()}


def test_r_arrays_loose_in_a_list_or_packed(small, in_r, tmp_path):
    rdata.write_rda(tmp_path / "loose.RData", in_r)
    rdata.write_rda(tmp_path / "list.RData", {"wiot": in_r}, compression="xz")
    rdata.write_rds(tmp_path / "one.rds", in_r | {"year": np.array([2014])})
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for year in (2013, 2014):
            archive.write(tmp_path / "list.RData", f"WIOT{year}_October16_ROW.RData")
    assert read_table(tmp_path / "loose.RData") == read_table(tmp_path / "list.RData") == small
    for table in (read_table(tmp_path / "one.rds"), read_table(tmp_path / "all.zip", year=2014)):
        assert (table, table.year) == (small, 2014)


def test_rs_missing_value_is_no_number(in_r, tmp_path):
    whole = in_r["inter"].astype(np.int32)
    rdata.write_rds(tmp_path / "t.rds", in_r | {"inter": np.ma.masked_equal(whole, 80)})
    with pytest.raises(InputError, match="missing values"):
        read_table(tmp_path / "t.rds")


def test_wiod_as_r_holds_it(shared, wiod):
    table = read_table(shared / "data/downloads/wiot_2011.RData")
    assert (table, table.year, wiod.year, table.unit) == (wiod, 2011, 2011, "million")


def test_the_year_inside_one_of_several_archives(small, cells, write, tmp_path):
    (tmp_path / "icio").mkdir()
    for first in (2011, 2016):
        with zipfile.ZipFile(tmp_path / f"icio/{first}-{first + 4}_SML.zip", "w") as archive:
            for year in range(first, first + 5):
                archive.write(write(cells if year == 2019 else []), f"{year}_SML.csv")
    assert read_table(tmp_path / "icio", year=2019) == small


def test_a_folder_that_pymrio_saved(tmp_path):
    system = pytest.importorskip("pymrio").load_test()
    system.save_all(tmp_path / "saved")
    for source in (tmp_path, tmp_path / "saved", tmp_path / "saved/Z.txt"):
        table = read_table(source)
        np.testing.assert_allclose(table.intermediate, system.Z)
        np.testing.assert_allclose(table.final, system.Y)
        assert (table.unit, table.currency) == ("million", "USD")


@pytest.fixture
def flows(cells):
    """Seller's region and sector, buyer's region and use, and the value; without the zeros."""
    return [
        [*row[0].split("_"), *buyer.split("_"), value]
        for row in cells[1:]
        for buyer, value in zip(cells[0][1:], row[1:], strict=True)
        if value
    ]


@pytest.mark.parametrize(
    "header",
    [
        "refArea,rowIi,counterpartArea,colIi,obsValue",
        "c_orig,ind_ava,c_dest,ind_use,OBS_VALUE",
        "Exporter,Exporting sector,Importer,Importing sector,Value (million USD)",
    ],
)
def test_one_row_a_flow(small, flows, write, header):
    path = write([[header], *flows])
    assert read_table(path) == read_table(pd.read_csv(path)) == small
    assert "no value for 14 flows" in read_table(path).notes[0]
    with pytest.raises(InputError, match=r"line 60.*GBR_goods to GBR_goods is listed twice"):
        read_table(write([[header], *flows, flows[0]]))


def test_a_long_table_with_units_a_total_and_a_misspelling(small, flows, write):
    header = ["from_region,from_sector,to_region,to_sector,value"]
    table = read_table(write([header, [",,,,EUR"], *flows, ["Total,,,,9"]]))
    assert (table, "line 61" in table.notes[1]) == (small, True)
    with pytest.raises(InputError, match="'GBR_wares' has no column"):
        read_table(write([header, *([a, b.replace("goods", "wares"), *c] for a, b, *c in flows)]))


def test_a_long_table_of_several_years(small, flows, write):
    rows = [[f"{a}_{b}", f"{c}_{d}", value] for a, b, c, d, value in flows]
    header = ["TIME_PERIOD", "unit", "from", "to", "value"]
    path = write([header, *([year, "MIO_EUR", *row] for year in (2021, 2022) for row in rows)])
    table = read_table(path, year=2022)
    assert (table, table.year, table.currency) == (small, 2022, "EUR")
    with pytest.raises(InputError, match="years 2021, 2022"):
        read_table(path)


def test_a_sector_that_buys_nothing_is_still_a_sector(small, flows, write):
    rows = [row for row in flows if row[3] != "services"]
    table = read_table(write([["from_region,from_sector,to_region,to_sector,value"], *rows]))
    assert table.sectors == small.sectors
    assert (table.final == small.final).all()
