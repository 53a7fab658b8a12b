import pandas as pd
import pytest
import xlsxwriter
from numpy.testing import assert_allclose

from brexitlab import InputError
from brexitlab.gvc import GVC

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
