"""Tables from arrays, DataFrames and pymrio, and tables written to files."""

import csv

import numpy as np
import pandas as pd
import pytest

from brexitlab.errors import InputError
from brexitlab.tables import read_table


@pytest.fixture
def frames(small):
    lines = pd.MultiIndex.from_product([small.regions, small.sectors], names=["region", "sector"])
    uses = pd.MultiIndex.from_product(
        [small.regions, small.categories], names=["region", "category"]
    )
    return pd.DataFrame(small.intermediate, lines, lines), pd.DataFrame(small.final, lines, uses)


def test_arrays(small):
    arrays = {"Z": small.intermediate, "F": small.final, "sectors": small.sectors}
    table = read_table(arrays | {"regions": ["UK", "Germany", "RoW"]})
    assert table == small.replace(categories=["final1", "final2"])
    with pytest.raises(InputError, match="'regions' is missing"):
        read_table(arrays)
    with pytest.raises(InputError, match="cannot be read from a ndarray"):
        read_table(small.intermediate)


@pytest.mark.parametrize("index_col", [None, 0])
def test_a_frame_in_the_plain_layout(small, cells, write, index_col):
    assert read_table(pd.read_csv(write(cells), index_col=index_col)) == small


def test_frames_are_matched_by_label(small, frames):
    intermediate, final = frames
    assert read_table(pd.concat(frames, axis=1)) == small
    assert read_table({"intermediate": intermediate, "final": final[::-1]}) == small
    with pytest.raises(InputError, match=r"only one has .*GBR"):
        read_table({"intermediate": intermediate, "final": final[1:]})


def test_a_missing_value_in_a_frame_is_named(cells, write):
    cells[2][3] = ""
    with pytest.raises(InputError, match=r"row 'GBR_services', column 'DEU_goods'.*fillna"):
        read_table(pd.read_csv(write(cells)))


def test_a_pymrio_system(small, frames):
    pymrio = pytest.importorskip("pymrio")
    unit = pd.DataFrame({"unit": "M.EUR"}, frames[0].index)
    table = read_table(pymrio.IOSystem(Z=frames[0], Y=frames[1], unit=unit))
    assert (table, table.unit, table.currency) == (small, "million", "EUR")


@pytest.mark.parametrize("suffix", ["npz", "csv", "xlsx"])
def test_a_saved_table_reloads(small, tmp_path, suffix):
    table = small.replace(unit="thousand", currency="GBP", output=small.output + 1)
    table.save(tmp_path / f"saved.{suffix}")
    again = read_table(tmp_path / f"saved.{suffix}")
    assert (again, again.unit, again.currency) == (table, "thousand", "GBP")


def test_the_converted_format_keeps_everything(small, tmp_path):
    table = small.replace(name="mine", sector_kinds=["FDB", None]).balance()
    table.save(tmp_path / "saved.npz")
    assert read_table(tmp_path / "saved.npz").replace(source=None).to_dict() == table.to_dict()


def test_an_npz_file_is_never_unpickled(tmp_path):
    np.savez(tmp_path / "objects.npz", intermediate=np.array([{}]), final=np.ones(1))
    with pytest.raises(InputError, match="allow_pickle"):
        read_table(tmp_path / "objects.npz")


def test_labels_are_never_formulas(small, tmp_path):
    import openpyxl

    table = small.replace(regions=["=1+1", "@north", "-south"])
    for name in ("labels.csv", "labels.xlsx"):
        table.save(tmp_path / name)
        assert read_table(tmp_path / name) == table
    rows = list(csv.reader((tmp_path / "labels.csv").read_text().splitlines()))
    assert not any(cell.startswith(("=", "@", "-")) for cell in rows[0] + [row[0] for row in rows])
    sheet = openpyxl.load_workbook(tmp_path / "labels.xlsx").active
    assert not any(cell.data_type == "f" for row in sheet for cell in row)


def test_a_category_named_like_a_sector_or_a_total_survives(small, tmp_path):
    small.replace(categories=["goods", "total"]).save(tmp_path / "clash.csv")
    assert (read_table(tmp_path / "clash.csv").final == small.final).all()


def test_a_failed_save_leaves_the_old_file(small, tmp_path):
    path = tmp_path / "kept.csv"
    path.write_text("old")
    with pytest.raises(InputError, match="underscore"):
        small.replace(regions=["a_b", "c", "d"]).save(path)
    assert path.read_text() == "old"
