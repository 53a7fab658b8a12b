import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from numpy.testing import assert_allclose

from brexitlab import InputError, Table
from brexitlab._notes import Caveat
from brexitlab.gvc import GVC
from brexitlab.results import notes_of
from brexitlab.trade_costs.own_rates import place_rates
from brexitlab.trade_costs.rate_rows import TariffRate, notes_on

WORLD = ["DEU", "FRA", "USA", "GBR"]
TARIFFS = (
    "importer,exporter,sector,tariff_pct,mfn_pct\nGBR,*,goods,4.25,12.5\nGBR,EU27,goods,0,9.5\n"
)


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "mine.csv").write_bytes(text.encode(encoding))
        return tmp_path / "mine.csv"

    return save


def tariffs_on_home_goods(model, siameh):
    """The rates on imports from EU27 and ROW: in the table, then under a hard Brexit."""
    solved = model.solve(siameh)
    in_table = solved["solution_table_tariff"].values
    hard = in_table.copy()
    hard.reshape(-1, 2)[solved["solution_shocked_flow"]] = solved["solution_tariff"].loc["hard"]
    return 100 * in_table[0, 0, 1:, 0], 100 * hard[0, 0, 1:, 0]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TARIFFS, "utf-8"),
        (TARIFFS, "utf-8-sig"),
        (TARIFFS.replace(",", "\t"), "utf-16"),
        ("Droits de douane, été\n\n" + TARIFFS.replace(",", ";").replace(".", ","), "cp1252"),
        (TARIFFS.replace(",0,", ",,").lower().replace(",", " , "), "utf-8"),
        (TARIFFS + "Total,,,4.25,22\n", "utf-8"),
        (
            "MFN (%),Partner,Tariff,Reporter,Sector,Year\n"
            "9.5,EU27,0%,United Kingdom,Goods,2015\n12.5,*,4.25%,UK,Goods,2015\n",
            "utf-8",
        ),
    ],
)
def test_tariffs_as_people_save_them(saved, siameh, text, encoding):
    rates = tariffs_on_home_goods(GVC(tariffs=saved(text, encoding)), siameh)
    assert_allclose(rates, [[0, 4.25], [9.5, 4.25]])


def test_tariffs_from_a_data_frame(saved):
    assert GVC(tariffs=pd.read_csv(saved(TARIFFS))) == GVC(tariffs=saved(TARIFFS))


def test_given_tariffs_are_in_the_table_in_any_scenario(saved, steinberg):
    solved = GVC(tariffs=saved(TARIFFS + "JPN,GBR,goods,3,3\n")).solve(steinberg)
    imports = solved["baseline_sector_trade"].sel(exporter="ROW", importer="GBR", sector="goods")
    assert_allclose(solved["baseline_tariff_revenue"], [0.0425 * imports, 0, 0])
    assert "Ignored the tariffs of JPN" in solved.attrs["notes"]


def test_a_workbooks_percent_format_is_not_read_as_a_hundredth(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "mine.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["importer", "exporter", "tariff_pct"])
        sheet.write_row(1, 0, ["GBR", "ROW", 0.0425], book.add_format({"num_format": "0.00%"}))
    assert_allclose(GVC(tariffs=tmp_path / "mine.xlsx").tariffs[0].tariff_pct, 4.25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("importer,exporter,tariff\nGBR,ROW,0.04\n", "cell C2.*fractions or factors"),
        ("importer,exporter,tariff\nGBR,ROW,1.0494\n", "cell C2.*fractions or factors"),
        ("importer,exporter,tariff_pct\nGBR,ROW,-100\n", "cell C2.*above -100%"),
        ("importer,exporter,tariff_pct\nGBR,ROW,high\n", "cell C2.*'high'"),
        ("importer,exporter,tariff_pct\nGBR,ROW,4\nUK,row,5\n", "line 3.*repeats line 2"),
        ("importer,exporter,tariff_pct\nGBR,,4\n", "cell B2.*blank"),
        ("importer,exporter,tariff_pct\nGBR,ROW,4\nGBX,ROW,4\n", "cell A3.*Did you mean 'GBR'"),
        ("importer,exporter,sector,mfn_pct\nGBR,ROW,gods,4\n", "cell C2.*Did you mean 'goods'"),
        ("importer,exporter,sectr,tariff_pct\nGBR,ROW,goods,4\n", "Did you mean 'sector'"),
        ("importer,exporter,mfn\nGBR,ROW,0.12\nCAN,USA,2.45\n", "cell C2.*fractions or factors"),
        ("importer,exporter,mfn\nGBR,ROW,1.12\nCAN,USA,3.45\n", "cell C2.*fractions or factors"),
        ("importer,exporter,mfn_pct\nGBR,ROW,12%\nCAN,USA,0.1\n", "cell C3.*0.1% or 10%"),
        ("importer,exporter,tariff_pct,WTO duty\nGBR,ROW,0,4\n", "Did you mean 'mfn_pct'"),
        ("importer,exporter,mfn_pct,ISIC code\nGBR,ROW,4,C\n", "Did you mean 'sector'"),
        ("importer,exporter\nGBR,ROW\n", "no column of rates"),
    ],
)
def test_faults_in_tariffs_are_named(saved, steinberg, text, message):
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        GVC(tariffs=saved(text)).replace(deficits="zero").solve(steinberg)


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("armington_elasticity", "sector,elasticity\ngoods,7.5\nservices,3\n"),
        ("armington_elasticity", "Mine\nSigma;Sector\n3; SERVICES\n\n7,5;Goods\n"),
        ("armington_elasticity", "sector,trade_elasticity\ngoods,6.5\nservices,2\n"),
        ("trade_elasticity", "sector,elasticity\ngoods,6.5\nservices,2\n"),
        ("trade_elasticity", "sector,Elasticity*\ngoods,6.5\nservices,2\n"),
        ("armington_elasticity", "sector,(Trade elasticity)\ngoods,6.5\nservices,2\n"),
        ("armington_elasticity", "sector,θ\ngoods,6.5\nservices,2\n"),
        ("trade_elasticity", "sector,sigma\ngoods,7.5\nservices,3\n"),
    ],
)
def test_elasticities_follow_their_heading(saved, steinberg, key, text):
    solved = GVC(**{key: str(saved(text))}).solve(steinberg)
    assert list(solved["armington_elasticity"]) == [7.5, 3]


def test_a_sector_without_an_elasticity_keeps_the_default_with_a_note(saved, steinberg):
    solved = GVC(armington_elasticity=saved("sector,sigma\ngoods,7\n")).solve(steinberg)
    assert list(solved["armington_elasticity"]) == [7, 5]
    assert "No elasticity was given for services" in solved.attrs["notes"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("goods,0.8", "cell B2.*above 1"),
        ("goods,", "cell B2.*empty"),
        ("goods,4\nGoods,5", "repeats line 2"),
        ("gods,4", "cell A2.*Did you mean 'goods'"),
    ],
)
def test_faults_in_elasticities_are_named(saved, steinberg, rows, message):
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        GVC(armington_elasticity=saved(f"sector,sigma\n{rows}\n")).solve(steinberg)


def test_what_a_reader_ignores_is_in_the_results_notes(saved, steinberg, tmp_path):
    text = "importer,exporter,tariff_pct,comment,Column5\nGBR,ROW,4,mine,7\nTotal,,4,,7\n"
    notes = notes_of(GVC(tariffs=saved(text)).replace(deficits="zero").solve(steinberg))
    assert any("ignored the last row" in note for note in notes)
    (caveat,) = (note for note in notes if isinstance(note, Caveat))
    assert "comment, Column5" in caveat and str(tmp_path) not in caveat
    solved = GVC(armington_elasticity=saved("sector,sigma,s.e.\ngoods,7,1\n")).solve(steinberg)
    assert "ignored the columns s.e." in solved.attrs["notes"]


@pytest.mark.parametrize(
    ("heading", "rates", "is_doubted"),
    [
        ("mfn", [12, 10, 245], False),
        ("mfn", [0.5, 0.8, 14, 0], False),
        ("MFN Weighted Average (%)", [1, 4], False),
        ("mfn_pct", [0.12, 0.1], True),
        ("mfn_pct", [1.12, 1.1], True),
    ],
)
def test_percentages_are_read_as_they_stand(saved, heading, rates, is_doubted):
    rows = (f"GBR,{to},{rate}\n" for to, rate in zip(WORLD, rates, strict=False))
    read = GVC(tariffs=saved(f"importer,exporter,{heading}\n{''.join(rows)}")).tariffs
    assert [row.mfn_pct for row in read] == rates
    assert bool(notes_on(read[0][:1])) == is_doubted


@pytest.mark.parametrize(
    ("rows", "from_france", "is_doubted"),
    [
        ([("EU27", "*")], 0, False),
        ([("*", "EU")], 0, False),
        ([("partner", "*")], 0, False),
        ([("DEU", "World")], 0, False),
        ([("EU27", "*"), ("EU27", "EU27")], 0.04, False),
        ([("EU27", "*"), ("276", "250")], 0.04, False),
        ([("DEU", "*")], 0.04, True),
    ],
)
def test_a_groups_tariff_on_all_spares_its_members(steinberg, rows, from_france, is_doubted):
    table = Table(np.ones((4, 4)), np.ones((4, 4)), regions=WORLD, sectors=["goods"])
    rates, notes = place_rates([TariffRate(*row, "*", 4) for row in rows], steinberg, table)
    assert np.nan_to_num(rates["applied"][0, 0, 1, 0]) == from_france
    assert 0.04 in (rates["applied"][0, 0, 2, 0], rates["applied"][2, 0, 0, 0])
    assert (
        any(isinstance(note, Caveat) and "among the members" in note for note in notes)
        == is_doubted
    )
