"""Each number in a file is a flow, a recognised total, or said to be left out."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.tables import Table, read_table


def with_columns(cells, **columns):
    rows = zip(cells[1:], *columns.values(), strict=True)
    return [[*cells[0], *columns], *([*row, *more] for row, *more in rows)]


def renamed(cells, old, new):
    return [[c.replace(old, new) if isinstance(c, str) else c for c in row] for row in cells]


def with_member(cells, members, group):
    """The cells, with some rows and columns made a quarter of others."""
    cells = [list(row) for row in cells]
    for member, whole in zip(members, group, strict=True):
        cells[member][1:] = [value / 4 for value in cells[whole][1:]]
        for row in cells[1:]:
            row[member] = row[whole] / 4
    return cells


def test_a_regions_exports_imports_and_all_sales(small, cells, write):
    at_home = np.arange(6) < 2
    to_uk = small.intermediate[:, :2].sum(axis=1) + small.final[:, :2].sum(axis=1)
    margins = {"GBR_exports": (small.sales - to_uk) * at_home, "GBR_imports": to_uk * ~at_home}
    table = read_table(write(with_columns(cells, **margins)))
    assert table == small
    assert "GBR_exports, GBR_imports" in table.notes[0]
    assert read_table(write(with_columns(cells, ROW_celkem=small.sales))) == small


def test_sums_over_all_regions_under_any_name(small, cells, write):
    sums = {
        "Zwischen": small.intermediate.sum(axis=1),
        "Haushalte": small.final[:, ::2].sum(axis=1),
        "ROW Total": small.intermediate[:, 4:].sum(axis=1) + small.final[:, 4:].sum(axis=1),
        "Total": small.final.sum(axis=1),
    }
    table = read_table(write(with_columns(cells, **sums)))
    assert (table, table.notes) == (small, ())


def test_a_total_that_is_none(small, cells, write):
    [note] = read_table(write(with_columns(cells, **{"Total exports": small.sales / 7}))).notes
    assert isinstance(note, Caveat) and "Total exports" in note
    with pytest.raises(InputError, match="'GBR_total' is called a total, but is not"):
        read_table(write(renamed(cells, "services", "total")))


@pytest.mark.parametrize(
    "uses", [("HFCE", "GGFC", "GFCF"), ("consumption", "public", "investment")]
)
def test_a_final_use_may_happen_to_equal_a_sum(small, tmp_path, uses):
    final = np.kron(small.final_by_region, [0.5, 0.25, 0.25])
    small.replace(final=final, categories=uses).save(tmp_path / "t.csv")
    flows = [row.rsplit(",", 1)[0] for row in (tmp_path / "t.csv").read_text().splitlines()[:-2]]
    (tmp_path / "t.csv").write_text("\n".join(flows))
    assert_allclose(read_table(tmp_path / "t.csv").final, final)


def test_a_saved_table_keeps_sectors_that_happen_to_add_up(tmp_path):
    sizes = np.array([1.0, 2, 3, 1, 2, 3])
    labels = {"regions": ["GBR", "ROW"], "sectors": ["a", "b", "c"]}
    table = Table(np.outer(sizes, sizes), np.outer(sizes, [40, 50]), **labels)
    table.save(tmp_path / "t.csv")
    assert read_table(tmp_path / "t.csv") == table


def test_a_group_beside_its_member(small, cells, write, tmp_path):
    inside = with_member(renamed(cells, "ROW", "EU27"), [3, 4], [5, 6])
    with pytest.raises(InputError, match="ambiguous whether EU27 includes DEU"):
        read_table(write(inside))
    table = read_table(write([["EU27 without DEU"], *inside]))
    table.save(tmp_path / "saved.csv")
    assert (read_table(tmp_path / "saved.csv"), table.notes) == (table, ())
    # Germany's sales exceed the group's here, so it cannot be among them.
    assert read_table(write(renamed(cells, "ROW", "EU27"))).regions == ("GBR", "DEU", "EU27")
    with pytest.raises(InputError, match="ambiguous whether Euro area includes DEU"):
        read_table(write(renamed(inside, "EU27", "Euro area")))


def test_a_sector_beside_a_part_of_it(cells, write):
    inside = with_member(
        renamed(renamed(cells, "goods", "C"), "services", "C29"), [2, 4, 6], [1, 3, 5]
    )
    with pytest.raises(InputError, match="ambiguous whether C includes C29"):
        read_table(write(inside))


def test_a_total_that_was_not_brought_up_to_date(small, cells, write):
    sums = dict(zip(("GBR_FD", "DEU_FD", "ROW_FD"), small.final_by_region.T, strict=True))
    rows = with_columns(cells, **sums)
    assert read_table(write(rows)) == small
    rows[1][7] += 100
    with pytest.raises(InputError, match="GBR_FD does not add up"):
        read_table(write(rows))


def test_numbers_beside_the_table_are_named(small, cells, write):
    rows = [["jobs", *cells[0]], *([70 + i * i, *row] for i, row in enumerate(cells[1:]))]
    table = read_table(write([["Exchange rate", 1.17], *rows, ["", "# GBR_oil", 5, 6]]))
    assert table == small
    assert table.notes == (
        "Left out 9 numbers beside the table, in B1, C9, D9, A3, A4 and 4 more.",
    )


def test_taxes_on_final_demand_are_said_to_be_left_out(small, cells, write):
    taxes = ["TLS", *[0] * 6, *small.final.sum(axis=0) / 10]
    assert "TLS add to final demand (10.0%)" in read_table(write([*cells, taxes])).notes[0]


def test_a_row_of_units(small, cells, write):
    table = read_table(write([cells[0], ["unit", *["000 USD"] * 12], *cells[1:]]))
    assert (table, table.unit, table.currency) == (small, "thousand", "USD")
    with pytest.raises(InputError, match="different units"):
        read_table(write([cells[0], ["", *["mn"] * 6, *["bn"] * 6], *cells[1:]]))


@pytest.mark.parametrize(
    ("title", "money"),
    [
        ("UK and euro area; millions of dollars", "million USD"),
        ("£m", "million GBP"),
        ("MEUR", "million EUR"),
        ("US$ 1000", "thousand USD"),
        ("billions of Canadian dollars", "billion"),
        ("Table for 2000; 1 000 000 firms", ""),
    ],
)
def test_the_unit_in_a_title(cells, write, title, money):
    table = read_table(write([[title], *cells]))
    assert f"{table.unit} {table.currency}".strip() == money


@pytest.mark.parametrize(
    "name",
    [
        "wiod_codes_merged.xlsx",
        "two_header_rows_first_region_dropped.csv",
        "region_subtotals.csv",
        "final_demand_sum.csv",
        "region_with_underscore.csv",
        "long_table.csv",
    ],
)
def test_others_files_of_one_table(shared, name):
    def flows(file):
        table = read_table(shared / "faults/files" / file).aggregate(regions=["GBR", "EU27", "ROW"])
        return np.hstack([table.intermediate, table.final_by_region])

    assert_allclose(flows(name), flows("reference_table.csv"))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("error_cell.xls", "D2.*#REF"), ("error_cell.xlsb", "D2.*#REF"), ("eu_and_member.csv", "DEU")],
)
def test_others_files_that_cannot_be_read(shared, name, cause):
    with pytest.raises(InputError, match=cause):
        read_table(shared / "faults/files" / name)
