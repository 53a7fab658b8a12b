"""Tariffs in the layouts of WITS. The rates are invented."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import brexitlab as bl
from brexitlab._notes import Caveat
from brexitlab.trade_costs.own_rates import place_rates
from brexitlab.trade_costs.rate_files import as_tariffs

REGIONS = ["GBR", "DEU", "FRA", "KOR", "ROW"]
QUERY = (
    "Selected Nomen,Native Nomen,Reporter,Reporter Name,Product,Product Name,Partner,Partner Name,"
    "Tariff Year,Trade Year,Trade Source,DutyType,Simple Average,Weighted Average,"
    "Standard Deviation,Imports Value in 1000 USD\n"
)
PAGE = "Reporter Name,Partner Name,Year,AHS Weighted Average (%),MFN Weighted Average (%)\n"


def query(*rows, nomenclature="HS"):
    """The UK's tariffs on Korea, from each row's product, duty, weighted average and imports."""
    return QUERY + "".join(
        f'{nomenclature},H5,826,United Kingdom,{product},x,410,"Korea, Rep.",2019,2019,CMT,{duty},'
        f"99,{rate},1,{imports}\n"
        for product, duty, rate, imports in rows
    )


def table_of(sectors, year=2019):
    lines = len(REGIONS) * len(sectors)
    flows = np.ones((lines, lines)), np.full((lines, len(REGIONS)), 4.0 * len(sectors))
    return bl.Table(*flows, regions=REGIONS, sectors=sectors, year=year)


@pytest.fixture
def placed(tmp_path, steinberg):
    """Percentages as `[importer, sector, exporter]`, applied and MFN, and the notes."""

    def place(text, sectors=("goods", "services"), year=2019):
        (tmp_path / "wits.csv").write_text(text, encoding="utf-8")
        rows = as_tariffs(tmp_path / "wits.csv")
        rates, notes = place_rates(rows, steinberg, table_of(sectors, year))
        return 100 * rates["applied"][..., 0], 100 * rates["mfn"][..., 0], notes

    return place


def test_a_country_page_taxes_goods_and_spares_the_single_market(placed):
    rows = 'European Union,World,2019,1,3\n"Korea, Rep.", World,2019,5,\nKOR,Bunkers,2019,9,9'
    applied, mfn, notes = placed(PAGE + rows)
    assert_allclose(applied[1, 0], [1, np.nan, np.nan, 1, 1])
    assert_allclose(mfn[1, 0], [3, np.nan, 3, 3, 3])
    assert_allclose(applied[3, 0], [5, 5, 5, np.nan, 5])
    assert np.isnan(applied[:, 1]).all() and np.isnan(mfn[3]).all()
    assert any("Bunkers" in note for note in notes)
    assert any(isinstance(n, Caveat) and "between home and its partner" in n for n in notes)


@pytest.mark.parametrize(
    "text",
    [
        query(("Total", "AHS", 2, 1), ("Total", "MFN", 6, 1), ("Total", "BND", 30, 1)),
        "Reporter,Partner,DutyType,Simple Average,Weighted Average\n"
        "826,410,AHS,2,\n826,410,MFN,9,6",
        "Reporter Name,Partner Name,Trade Flow,Product Group,Indicator,2018,2019,2020\n"
        'United Kingdom,"Korea, Rep.",Import,  All Products,AHS Weighted Average (%),7,2,\n'
        'United Kingdom,"Korea, Rep.",Import,  All Products,MFN Simple Average (%),,6,8\n'
        'United Kingdom,"Korea, Rep.",Import,  All Products,Import (US$ Thousand),50,60,70\n',
        "Reporter Name,Partner Name,Year,Trade Flow,Product Group,AHS Simple Average (%),"
        "AHS Weighted Average (%),MFN Weighted Average (%)\n"
        "GBR,KOR,2019,EXPIMP,All Products,9,2,6\nGBR,KOR,2019,EXPIMP,Capital goods,1,1,1\n",
    ],
)
def test_each_layout_gives_the_same_rates(placed, text):
    applied, mfn, _ = placed(text)
    assert (applied[0, 0, 3], mfn[0, 0, 3]) == pytest.approx((2, 6))
    assert np.isfinite(applied).sum() == np.isfinite(mfn).sum() == 1


def test_a_bulk_file_has_one_reporters_mfn_rates(placed):
    text = "NomenCode,Reporter_ISO_N,Year,ProductCode,SimpleAverage\nH5,918,2019,870323,10\n"
    applied, mfn, notes = placed(text + "H5,918,2019,870899,4\n", ["C29", "G46"])
    assert mfn[1, 0, 0] == pytest.approx(7) and np.isnan(applied).all()
    assert any("without weights" in note for note in notes)


@pytest.mark.parametrize(("year", "rate"), [(2011, 1), (2016, 1), (2017, 2), (None, 3)])
def test_the_year_nearest_to_the_tables_is_taken(placed, year, rate):
    rows = "GBR,KOR,2018,2,2\nGBR,KOR,2021,3,3\nGBR,KOR,2014,1,1\n"
    for header in (PAGE, "importer,exporter,year,tariff_pct,mfn_pct\n"):
        applied, _, notes = placed(header + rows, year=year)
        assert applied[0, 0, 3] == pytest.approx(rate)
        assert any("of the years 2014 to 2021" in note for note in notes)


def test_products_are_averaged_into_sectors_by_their_imports(placed):
    rows = [("870323", 10, 300), ("870899", 2, 100), ("880240", 1, 5), ("300490", 0, 9)]
    rows += [("20130", 40, 1), ("990000", 5, 1)]
    text = query(*((code, "MFN", rate, imports) for code, rate, imports in rows))
    _, mfn, notes = placed(text, ["C10T12", "C19", "C20", "C21", "C22", "C23", "C29", "C30", "G"])
    assert_allclose(mfn[0, [3, 6], 3], [0, 8])
    assert np.isfinite(mfn).sum() == 2
    (caveat,) = (note for note in notes if isinstance(note, Caveat))
    assert "HS 880240, HS 020130, HS 990000" in caveat and "stand for C10T12, C30" in caveat


def test_groups_and_isic_codes_on_wiods_sectors(placed):
    sectors = [f"c{number}" for number in range(9, 19)]
    header = "Reporter Name,Partner Name,Product Group,MFN Weighted Average (%)\n"
    _, mfn, _ = placed(f"{header}GBR,KOR,Transportation,7\nGBR,KOR,72-83_Metals,2\n", sectors)
    assert_allclose(mfn[0, [3, 6], 3], [2, 7])
    assert np.isfinite(mfn).sum() == 2
    rows = ("34", "MFN", 9, 2), ("35", "MFN", 3, 1), ("29", "MFN", 1, 1)
    _, mfn, _ = placed(query(*rows, nomenclature="I3"), sectors)
    assert_allclose(mfn[0, [4, 6], 3], [1, 7])


def test_all_chapters_on_one_sector_of_goods_give_the_weighted_mean(placed):
    chapters = np.array([number for number in range(1, 98) if number != 77])
    _, mfn, _ = placed(query(*((number, "MFN", number % 7, number) for number in chapters)))
    assert mfn[0, 0, 3] == pytest.approx(np.average(chapters % 7, weights=chapters))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (query(("8703", "MFN", 10, 1)), "too few to stand for goods"),
        (query(("78", "MFN", 10, 1), nomenclature="S3"), "cell E2.*'S3'.*HS or ISIC"),
        (query(("Total", "BND", 10, 1)), "no row has an applied.*Ignored BND"),
        (query(("Total", "", 10, 1)), "which duty"),
        (query(("Total", "MFN", 10, 1), ("Total", "MFN", 11, 1)), "repeats line 2"),
        (query(("Cars", "MFN", 10, 1)), "cell E2.*unknown sector 'Cars'"),
        (PAGE + "GBR,KOR,last,1,2\n", "cell C2.*a year"),
    ],
)
def test_what_cannot_be_placed_is_refused(placed, text, message):
    with pytest.raises(bl.InputError, match=message):
        placed(text)


def test_a_result_keeps_the_rates_and_the_notes_and_is_proved(tmp_path, failures):
    text = query(("87", "AHS", 3, 5), ("87", "MFN", 10, 5), ("87", "BND", 12, 5))
    (tmp_path / "wits.csv").write_text(text, encoding="utf-8")
    model = bl.GVC(table_of(["C29", "G46"]), tariffs=tmp_path / "wits.csv").replace(deficits="zero")
    result = model.solve("steinberg2017")
    assert "wits.csv: ignored BND" in result.attrs["notes"] and not failures(result)
    stored = json.loads(result.attrs["parameters"])["tariffs"]
    assert as_tariffs(stored) == model.tariffs == as_tariffs(pd.read_csv(io.StringIO(text)))


def test_a_partners_own_rate_comes_before_any_average_over_the_world(placed):
    header = "Reporter Name,Partner Name,Product Group,AHS Weighted Average (%)\n"
    rows = "GBR,World,Metals,3\nGBR,EUN,All Products,0\nEUN,EUN,All Products,5\n"
    applied, _, notes = placed(header + rows, [f"c{number}" for number in range(9, 19)])
    assert_allclose(applied[0, 3, 1:], [0, 0, 3, 3])
    assert np.isnan(applied[1]).all() and any("with itself" in note for note in notes)
