"""The publishers' layouts, on mock files and on the samples that other projects provide."""

import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from brexitlab.errors import InputError
from brexitlab.tables import read_table

RANDOM = np.random.default_rng(7)
Z = RANDOM.uniform(1, 9, (6, 6)).round(2)
F = RANDOM.uniform(1, 9, (6, 15)).round(2)
X = Z.sum(axis=1) + F.sum(axis=1)
VA = X - Z.sum(axis=0)
BODY = np.column_stack([Z, F, X]).tolist()
WIOD_USES = ["CONS_h", "CONS_np", "CONS_g", "GFCF", "INVEN"]


def pairs(regions, codes):
    return [(region, code) for region in regions for code in codes]


def joined(regions, codes):
    return [f"{region}_{code}" for region, code in pairs(regions, codes)]


def assert_mock(table, regions, money):
    assert table.regions == regions
    assert_allclose(table.intermediate, Z)
    assert_allclose(table.final, F)
    assert_allclose(table.value_added, VA)
    assert table.sector_kinds == ("AG", "SERV")
    assert (table.unit, table.currency, table.notes) == (*money.split(), ())


def oecd(regions, sectors, closing=("TLS", "VA", "OUT"), total="OUT"):
    lines, uses = joined(regions, sectors), ["HFCE", "NPISH", "GGFC", "GFCF", "INVNT"]
    rows = [["V1", *lines, *joined(regions, uses), total]]
    rows += [[label, *row] for label, row in zip(lines, BODY, strict=True)]
    below = (0.1 * VA, 0.9 * VA, X)
    return rows + [[label, *row, *[0] * 16] for label, row in zip(closing, below, strict=True)]


@pytest.mark.parametrize(
    "edition",
    [(["01T02", "64T66"], ("GBR_TAXSUB", "VALU", "OUTPUT"), "TOTAL"), (["A01_02", "J62_63"],)],
)
def test_oecd(write, edition):
    regions = ("FRA", "GBR", "ROW")
    assert_mock(read_table(write(oecd(regions, *edition))), regions, "million USD")


def test_oecd_splits_are_added_to_their_country(write):
    rows = [row[:17] + row[22:] for row in oecd(["CHN", "ROW", "CN1"], ["A01_02", "K"])[:7]]
    table = read_table(write([row[:-1] for row in rows]))
    assert table.regions == ("CHN", "ROW")
    assert table.intermediate[0, 1] == pytest.approx(Z[np.ix_([0, 4], [1, 5])].sum())
    assert_allclose(table.final[0], F[0, :10] + F[4, :10])


def test_a_year_is_chosen_from_an_archive(write, tmp_path):
    path = tmp_path / "ICIO_2015-2018.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for year, last in ((2015, "ROW"), (2016, "USA")):
            rows = oecd(["FRA", "GBR", last], ["01T02", "64T66"])
            archive.write(write(rows), f"ICIO2021_{year}.csv")
    assert read_table(path, year=2016).regions[-1] == "USA"
    with pytest.raises(InputError, match=r"several tables: ICIO2021_2015\.csv.*year="):
        read_table(path)
    with pytest.raises(InputError, match="no file's name has the year 2021"):
        read_table(path, year=2021)


def test_figaro(write):
    regions = ["FI", "FIGW1", "GB"]
    lines = joined(regions, ["A01", "J62_63"])
    rows = [["rowLabels", *lines, *joined(regions, ["P3_S13", "P3_S14", "P3_S15", "P51G", "P5M"])]]
    rows += [[label, *row[:-1]] for label, row in zip(lines, BODY, strict=True)]
    for code in ("D21X31", "OP_RES", "OP_NRES", "D1", "D29X39", "B2A3G"):
        rows.append([f"W2_{code}", *VA / 6, *[0] * 15])
    table = read_table(write(rows))
    assert_mock(table, ("FIN", "ROW", "GBR"), "million EUR")
    assert table.inventory_categories == ("P5M",)


def test_adb(write_workbook):
    regions = ["UKG", "GER", "RoW"]
    lines = pairs(regions, ["c1", "c28"])
    columns = [*lines, *pairs(regions, ["F1", "F2", "F3", "F4", "F5"]), ("ToT", "")]
    rows = [["ADB Multiregional Input-Output Table"], [], ["(in millions of US$)"], [], []]
    rows += [[None] * 4 + list(part) for part in zip(*columns, strict=True)]
    rows += [[None, "A sector", *line, *row] for line, row in zip(lines, BODY, strict=True)]
    for code, row in (("r60", X - VA), ("r99", 0.1 * VA), ("r64", 0.9 * VA), ("r69", X)):
        rows.append([None, "A total", "ToT", code, *row, " "])
    path = write_workbook(**{"ADB MRIO 2019": [*rows, [None, "A footnote."]], "Legend": [["UKG"]]})
    assert_mock(read_table(path), ("GBR", "DEU", "ROW"), "million USD")


def test_wiod_2016_workbook(write_workbook):
    regions = ("FRA", "GBR", "ROW")
    lines = pairs(regions, ["A01", "J62_J63"])
    names, codes = zip(*lines, *pairs(regions, WIOD_USES), ("TOT", "GO"), strict=True)
    numbers = ["c1", "c2"] * 3 + ["c57", "c58", "c59", "c60", "c61"] * 3 + ["c62"]
    rows = [["World Input-Output Table"], ["43 countries"]]
    rows += [[None] * 4 + list(part) for part in (codes, ["A name"] * 22, names, numbers)]
    for (region, code), number, row in zip(lines, numbers, BODY, strict=False):
        rows.append([code, "A name", region, number, *row])
    for code, row in (("II_fob", X - VA), ("TXSP", 0.1 * VA), ("VA", 0.9 * VA), ("GO", X)):
        rows.append([code, "A total", "TOT", "r70", *row])
    assert_mock(read_table(write_workbook(**{"2014": rows})), regions, "million USD")


@pytest.mark.parametrize("form", ["frame", "csv", "dta", "RData"])
def test_wiod_2016_flat(tmp_path, form):
    regions = ("FRA", "GBR", "ROW")
    numbered = [f"{r}{n}" for codes in ([1, 2], range(57, 62)) for r, n in pairs(regions, codes)]
    sides = [
        [code, "A name", r, n, 2014] for r, (n, code) in pairs(regions, [(1, "A01"), (2, "K64")])
    ]
    rows = [side + row for side, row in zip(sides, BODY, strict=True)]
    rows.append(["VA", "Value added", "TOT", 70, 2014, *VA, *[0.0] * 16])
    header = ["IndustryCode", "IndustryDescription", "Country", "RNr", "Year", *numbered, "TOT"]
    frame, path = pd.DataFrame(rows, columns=header), tmp_path / f"WIOT2014.{form}"
    if form == "csv":
        frame.to_csv(path)
    elif form == "dta":
        frame.rename(columns={name: f"v{name}" for name in numbered}).to_stata(path)
    elif form == "RData":
        plain = frame.astype(dict.fromkeys(header[:3], "string[python]"))
        pytest.importorskip("rdata").write_rda(path, {"wiot": plain})
    assert_mock(read_table(frame if form == "frame" else path), regions, "million USD")


@pytest.fixture
def eora(write, tmp_path):
    """Three countries and the line for the rest of the world, with a tab after each label."""
    countries = ["GBR", "SUD", "USR"]
    lines = [*pairs(countries, ["Agriculture", "Others"]), ("ROW", "TOTAL")]
    uses = pairs([*countries, "ROW"], ["P.3h", "P.3n", "P.3g", "P.51", "Changes in inventories"])
    for name, labels in (("T", lines), ("FD", uses)):
        rows = [["A country, long", region, "Entity", item, ""] for region, item in labels]
        write(rows, f"labels_{name}.txt", "\t")
    write(np.pad(Z, (0, 1), constant_values=1), "Eora26_2015_bp_T.txt", "\t")
    write(np.pad(F, ((0, 1), (0, 5)), constant_values=2), "Eora26_2015_bp_FD.txt", "\t")
    return tmp_path


def pack(folder, name, pattern):
    with zipfile.ZipFile(folder / name, "w") as archive:
        for file in folder.glob(pattern):
            archive.write(file, f"inner/{file.name}")
            file.unlink()
    return folder / name


def test_eora_keeps_the_flows_of_its_last_line(eora):
    table = read_table(eora)
    assert (table.regions, table.unit) == (("GBR", "SDN", "USR", "ROW"), "thousand")
    assert_array_equal(table.intermediate[:6, :6], Z)
    assert table.output[6:].tolist() == [0, 7 + 2 * 20]
    assert table == read_table(eora / "Eora26_2015_bp_T.txt")
    pack(eora, "indices.zip", "labels*")
    assert table == read_table(pack(eora, "Eora26_2015_bp.zip", "Eora*.txt")) == read_table(eora)


@pytest.mark.parametrize("name", ["labels_T.txt", "labels_FD.txt", "Eora26_2015_bp_T.txt"])
def test_a_missing_eora_file_is_named(eora, name):
    (eora / name).unlink()
    with pytest.raises(InputError, match=f"{name} is missing"):
        read_table(pack(eora, "download.zip", "*.txt"))


def test_eora_labels_must_fit(eora, write):
    write(Z, "Eora26_2015_bp_T.txt", "\t")
    with pytest.raises(InputError, match=r"6 rows of 6 numbers.*7 rows of 7"):
        read_table(eora)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("sample", "parser", "options"),
    [
        ("eora26_mock", "parse_eora26", {"year": 2010, "country_names": "eora"}),
        ("wiod2013_mock/wiot09_row_sep12.xlsx", "parse_wiod", {"names": ("c_codes", "c_codes")}),
        ("oecd_mock/ICIO2016_2003.csv", "parse_oecd", {}),
        ("oecd_mock/ICIO2018_2010.zip", "parse_oecd", {}),
    ],
)
def test_pymrio_reads_its_mocks_alike(shared, sample, parser, options):
    path = shared / "data/formats" / sample
    system = getattr(pytest.importorskip("pymrio"), parser)(path, **options)
    ours = read_table(path)
    theirs = read_table(system).aggregate(regions=ours.regions)
    assert ours.unit == ("thousand" if "eora" in sample else "million")
    assert_allclose(np.sort(ours.intermediate, axis=None), np.sort(theirs.intermediate, axis=None))
    assert_allclose(ours.final_by_region.sum(axis=0), theirs.final_by_region.sum(axis=0))


def test_a_real_extract_of_wiod_2016(shared):
    path = shared / "data/formats/wiod2016_2002_fra_usa_extract.csv"
    table, frame = read_table(path), pd.read_csv(path)
    assert_allclose(table.intermediate, frame.iloc[:112, 5:117])
    assert_allclose(table.final, frame.iloc[:112, 117:127])
    assert "Output is taken to be total sales, not the column OUT." in table.notes


def test_eoras_labels_beside_its_folder(eora):
    whole = read_table(eora)
    for folder, pattern in (("indices", "labels*"), ("Eora26_2015_bp", "Eora*.txt")):
        (eora / folder).mkdir()
        for file in list(eora.glob(pattern)):
            file.rename(eora / folder / file.name)
    assert read_table(eora / "Eora26_2015_bp") == whole
