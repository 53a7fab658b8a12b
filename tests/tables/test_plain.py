"""The plain layout, as people really save it."""

import gzip
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

from brexitlab.errors import InputError
from brexitlab.tables import read_table


def continental(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


def relabelled(cells, change):
    return [[change(cell) if isinstance(cell, str) else cell for cell in row] for row in cells]


def with_total(cells, name, factor=1):
    return [[*cells[0], name], *([*row, factor * sum(row[1:])] for row in cells[1:])]


SAVED_AS = {
    "clean": {},
    "byte-order mark": {"encoding": "utf-8-sig"},
    "UTF-16 with tabs": {"encoding": "utf-16", "separator": "\t", "newline": "\r\n"},
    "old Mac": {"newline": "\r"},
    "decimal commas": {"separator": ";", "number": lambda value: str(value).replace(".", ",")},
    "points for thousands": {"separator": ";", "number": continental},
    "commas for thousands": {"number": lambda value: f'"{value:,}"'},
    "spaces for thousands": {"number": lambda value: f"{value:,}".replace(",", "\u00a0")},
    "blanks for zero": {"number": lambda value: str(value or "")},
    "accounting": {
        "number": lambda value: f"({-value})" if value < 0 else f"${value}" if value else " - "
    },
    "exponents": {"number": lambda value: f"{value:.8E}"},
    "spaces": {"separator": " , "},
    "bars": {"separator": "|"},
}
EDITED = {
    "title": lambda cells: [["World table_2011", "my_copy"], ["Prices; basic"], [], *cells],
    "blank rows": lambda cells: [cells[0], [], *cells[1:3], [""] * 13, *cells[3:], [], []],
    "footnote": lambda cells: [*cells, ["Source: own_sums"]],
    "upper case": lambda cells: relabelled(cells, str.upper),
    "lower case rows": lambda cells: [cells[0], *relabelled(cells[1:], str.lower)],
    "spaces round labels": lambda cells: relabelled(
        cells, lambda text: f" {text.replace('_', ' _ ')} "
    ),
    "quoted labels": lambda cells: relabelled(cells, '"{}"'.format),
    "other country codes": lambda cells: relabelled(cells, lambda text: text.replace("GBR", "UK")),
    "rows reversed": lambda cells: [cells[0], *cells[:0:-1]],
    "columns by sector": lambda cells: [
        [row[j] for j in (0, 1, 3, 5, 2, 4, 6, *range(7, 13))] for row in cells
    ],
    "final demand first": lambda cells: [[row[0], *row[7:], *row[1:7]] for row in cells],
    "no corner cell": lambda cells: [cells[0][1:], *cells[1:]],
    "named corner": lambda cells: [["row_labels", *cells[0][1:]], *cells[1:]],
    "margin": lambda cells: [["", "", *row, ""] for row in cells],
    "labels last": lambda cells: [[*row[1:], row[0]] for row in cells],
    "labels after final demand": lambda cells: [[*row[7:], *row[:7]] for row in cells],
    "remarks": lambda cells: [[*cells[0], "remark"], *([*row, "checked"] for row in cells[1:])],
    "row numbers": lambda cells: [[str(i or ""), *row] for i, row in enumerate(cells)],
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_saved_another_way(small, cells, write, way):
    assert read_table(write(cells, **SAVED_AS[way])) == small


@pytest.mark.parametrize("edit", EDITED)
def test_laid_out_another_way(small, cells, write, edit):
    assert read_table(write(EDITED[edit](cells))) == small


@pytest.mark.parametrize("edit", ["title", "blank rows", "rows reversed", "margin"])
def test_in_a_workbook(small, cells, write_workbook, edit):
    assert read_table(write_workbook(notes=[["About"]], flows=EDITED[edit](cells))) == small


def test_a_code_page_and_the_unit_in_a_title(cells, write):
    rows = [["En millions d'€"], *relabelled(cells, lambda text: text.replace("goods", "blé"))]
    table = read_table(write(rows, encoding="cp1252"))
    assert (table.sectors[0], table.unit, table.currency) == ("blé", "million", "EUR")


def test_recognised_by_content_and_packed(small, cells, write, write_workbook, tmp_path):
    path = write(cells, "table.xlsx")
    (tmp_path / "a.gz").write_bytes(gzip.compress(path.read_bytes()))
    with zipfile.ZipFile(tmp_path / "b", "w") as archive:
        archive.write(write_workbook("table.csv", flows=cells), "folder/table.xlsx")
        archive.writestr("__MACOSX/._table.xlsx", "")
        archive.writestr("ReadMe.txt", "")
    for source in (path, tmp_path / "a.gz", tmp_path / "b"):
        table = read_table(source)
        assert (table, table.source) == (small, str(source))


@pytest.mark.parametrize(
    "name",
    [
        "OUT",
        "Total",
        "TOTAL",
        "tot",
        "GO",
        "Sum",
        "Grand Total",
        "gross_output",
        "Total_Output",
        "ROW_TOTAL",
        "total_use",
        "Σ",
        "Celkem",
    ],
)
def test_a_total_column_is_not_final_demand(small, cells, write, name):
    assert read_table(write(with_total(cells, name))) == small


def test_subtotals_are_not_final_demand(small, cells, write):
    rows = [[*cells[0], "GBR_total", "Total intermediate"]]
    rows += [[*row, sum(row[7:9]), sum(row[1:7])] for row in cells[1:]]
    rows.append(["Total", *small.intermediate.sum(axis=0)])
    assert read_table(write(rows)) == small


def test_underscores_inside_codes(small, cells, write):
    table = read_table(write(relabelled(cells, lambda text: text.replace("goods", "C17_18"))))
    assert table.sectors == ("C17_18", "services")
    assert_allclose(table.intermediate, small.intermediate)


def test_closing_rows_are_checked(small, cells, write):
    def closed(share):
        taxes, value_added = 0.1 * small.value_added, share * small.value_added
        return write([*cells, ["TLS", *taxes], ["VA", *value_added], ["OUT", *small.output]])

    table = read_table(closed(0.9))
    assert (table, table.notes) == (small, ())
    assert "value added" in read_table(closed(0.89)).notes[0]
    with pytest.raises(InputError, match=r"value added .* contradicts .* ROW_services"):
        read_table(closed(0.4))


def test_stated_output_is_used_unless_it_contradicts_the_flows(small, cells, write):
    table = read_table(write(with_total(cells, "OUT", 1.01)))
    assert_allclose(table.output, 1.01 * small.output)
    assert "differs from total sales" in table.notes[0]
    with pytest.raises(InputError, match="column OUT contradicts total sales"):
        read_table(write(with_total(cells, "OUT", 1000)))


@pytest.mark.parametrize(
    ("row", "column", "value", "message"),
    [
        (2, 3, "n/a", "line 3, cell D3: expected a finite number but found 'n/a'"),
        (2, 3, "NaN", "cell D3.*'NaN'"),
        (2, 3, "inf", "cell D3.*'inf'"),
        (2, 3, "1_0", "cell D3.*'1_0'"),
        (2, 3, "5%", "cell D3.*'5%'"),
        (2, 3, '"1,5"', "cell D3.*decimal mark is a point, as '1200.5' in cell B2 shows"),
        (2, 3, "1,500", "line 3.*more cells than the header"),
        (2, 0, "GBR_servces", "row 'GBR_servces' has no column .the nearest is 'GBR_services'"),
        (2, 0, "GBR_goods", "2 rows are labelled 'GBR_goods'"),
        (2, 0, "", "cell A3: this row has cells but no label"),
        (0, 2, "GBR_goods", "2 columns are labelled"),
        (0, 8, "", "cell I1: this column has numbers but no label"),
        (0, 8, "FRA_stocks", "column 'FRA_stocks' has no row"),
        (0, 8, "exports", "column 'exports' is neither"),
    ],
)
def test_a_bad_cell_is_named(cells, write, row, column, value, message):
    cells[row][column] = value
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read_table(write(cells))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda cells: cells[:-1], "column 'ROW_services' has no row"),
        (lambda cells: [cells[0], *cells[1::2]], "column 'GBR_services' has no row"),
        (lambda cells: [*cells[:-1], cells[-1][:-2]], "line 7.*row ends after 11 of 13"),
        (lambda cells: [row[:-2] for row in cells], "ROW has no column of final demand"),
        (lambda cells: [row[1:] for row in cells[1:]], "no input-output table found"),
        (lambda cells: [], "empty"),
    ],
)
def test_a_missing_part_is_named(cells, write, damage, message):
    with pytest.raises(InputError, match=message):
        read_table(write(damage(cells)))


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"nowhere\.csv: cannot be read"):
        read_table(tmp_path / "nowhere.csv")


def test_an_ambiguous_number_is_not_guessed(write):
    path = write([["", "GBR_all", "GBR_final"], ["GBR_all", "1.234", "900"]], separator=";")
    with pytest.raises(InputError, match=r"cell B2: '1\.234' is ambiguous"):
        read_table(path)
    assert read_table(path, decimal=",").intermediate[0, 0] == 1234
    assert read_table(path, decimal=".").intermediate[0, 0] == 1.234


@pytest.mark.parametrize("value", ["#DIV/0!", "=1+1", True])
def test_a_workbooks_non_numbers_are_not_zero(cells, write_workbook, value):
    cells[2][3] = value
    with pytest.raises(InputError, match="cell D3: expected a finite number"):
        read_table(write_workbook(flows=cells))


def test_two_tables_in_a_workbook(small, cells, write_workbook):
    path = write_workbook(early=cells[:3], late=cells)
    with pytest.raises(InputError, match="'early', 'late'"):
        read_table(path)
    assert read_table(path, sheet="late") == small


def test_the_whole_of_wiod(shared, wiod, write):
    arrays = np.load(shared / "data/mrio/wiod2013_2011.npz")
    lines, uses = (
        [f"{region}_{code}" for region in arrays["regions"] for code in arrays[codes]]
        for codes in ("sectors", "final_categories")
    )
    flows = np.column_stack([arrays["Z"], arrays["F"], arrays["go"]]).astype(int).tolist()
    rows = [["", *lines, *uses, "OUT"], *([a, *b] for a, b in zip(lines, flows, strict=True))]
    table = read_table(write([*rows, ["VA", *arrays["va"]], ["OUT", *arrays["go"]]]))
    assert table == wiod
    assert {"ROU", "ROW"} <= set(table.regions)
    assert table.value_added.sum() == 69_327_812


def test_a_category_may_have_the_name_of_someone_elses_sector(small, cells, write):
    rows = relabelled(cells, lambda text: text.replace("inventories", "others"))
    assert read_table(write(rows)).categories == ("households", "others")
