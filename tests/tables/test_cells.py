import pytest

from brexitlab.errors import InputError
from brexitlab.tables.cells import read_records
from brexitlab.tables.cells.numerals import parse_number

COLUMNS = {"sector": (), "rate": ("tariff_pct",), "importer": ()}


def records(tmp_path, text):
    (tmp_path / "rates.csv").write_text(text, encoding="utf-8")
    return read_records(tmp_path / "rates.csv", COLUMNS, optional=["importer"])


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,234,567.5", ".", 1234567.5),
        ("12,34,567", ".", 1234567),
        ("1’234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("−1,5E-2", ",", -0.015),
        ("(£2.50)", ".", -2.5),
        ("12,34", ".", None),
        ("0,123", ".", None),
        ("1 2", ".", None),
        ("1e999", ".", None),
        ("(-1)", ".", None),
    ],
)
def test_numerals(text, mark, value):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize(
    "text",
    [
        "sector,rate\nAG,4.125\nFSH,10.5",
        "Rates, by sector\nFrom here, and there\n\nTariff (pct) ; SECTOR\n4,125;AG\n10,5 %;FSH\n",
        "sep=;\nsector;rate\nAG;4.125\n;\nFSH;10.5\nSource: mine",
        "sector\trate\nAG\t4.125\nFSH\t10.500",
        'sector,rate,why\nAG,"4,125",a; b\nFSH,"10,5","c;\nd"',
        "sector,rate\nAG,4.125\n# joined\nsector,rate\nFSH,10.5",
    ],
)
def test_records_as_people_write_them(tmp_path, text):
    found = records(tmp_path, text)
    assert found.texts("sector") == ["AG", "FSH"]
    assert found.numbers("rate", percent=1).tolist() == [4.125, 10.5]
    assert found.texts("importer") == ["", ""]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sector,rat\nAG,1", "no column 'rate'.*'sector', 'rat'"),
        ("sector,rate,tariff_pct\nAG,1,2", "both 'rate' and 'tariff_pct'"),
        ("sector,rate\n", "no rows"),
        ("sector,rate\nAG,4,5", "cell C2: the row has more cells"),
        ("sector,rate\n\nAG", "line 3, cell B3.*an empty cell"),
        ("sector;rate\nAG;4,125\nFSH;10", "'4,125' is ambiguous"),
        ("sector;rate\nAG;4,5\nFSH;1.5", "decimal mark is a comma, as '4,5' in cell B2 shows"),
    ],
)
def test_bad_records_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        records(tmp_path, text).numbers("rate")
