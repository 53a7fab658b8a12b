import csv

import numpy as np
import openpyxl
import pytest
import xarray as xr

import brexitlab as bl
from brexitlab.results import build_result, variable

FORMULA = '=HYPERLINK("x")'


@pytest.fixture
def result():
    scenario = bl.Scenario(announced=2020, start="now", states={"now": {}, FORMULA: {}, "é": {}})
    return build_result(
        "toy",
        scenario,
        {"welfare_long_run": [[-1.5, 0.25, np.nan], [0, 1, 2]]},
        own={"solution_grid": variable(np.arange(5000.0), "node", "Grid", "1")},
        parameters={"flag": True, "nothing": None},
        notes=["=1+1 is a note"],
    )


def test_netcdf_keeps_everything(result, tmp_path):
    bl.save(result, tmp_path / "a.nc")
    bl.save(bl.load(tmp_path / "a.nc"), tmp_path / "a.nc")
    xr.testing.assert_identical(bl.load(tmp_path / "a.nc"), result)


def test_csv_has_one_row_a_number_and_no_formula(result, tmp_path):
    bl.save(result, tmp_path / "a.csv")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    first = {key: value for key, value in rows[0].items() if value}
    assert first == {
        "variable": "welfare_long_run",
        "outcome": "'" + FORMULA,
        "region": "GBR",
        "value": "-1.5",
        "units": "percent",
    }
    assert "2020" in {row["year"] for row in rows}
    assert "solution_grid" not in {row["variable"] for row in rows}


def test_workbook_has_a_sheet_a_variable_and_no_formula(result, tmp_path):
    bl.save(result, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [cell.value for cell in book["welfare_long_run"][2]] == [FORMULA, "GBR", -1.5]
    assert ("notes", "=1+1 is a note") in book["about"].values
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_a_failed_save_leaves_the_old_file(result, tmp_path):
    (tmp_path / "a.nc").write_text("precious")
    with pytest.raises(bl.InputError, match="cannot be saved"):
        bl.save(result.assign_attrs(bad={"a": 1}), tmp_path / "a.nc")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


@pytest.mark.parametrize(
    ("name", "reason"), [("a.txt", ".nc, .csv or .xlsx"), ("no/a.nc", "exist")]
)
def test_bad_destinations(result, tmp_path, name, reason):
    with pytest.raises(bl.InputError, match=reason):
        bl.save(result, tmp_path / name)


def test_foreign_damaged_and_future_files_are_refused(result, tmp_path):
    xr.Dataset({"x": 1}).to_netcdf(tmp_path / "foreign.nc", engine="h5netcdf")
    bl.save(result.assign_attrs(format_version=99), tmp_path / "future.nc")
    (tmp_path / "cut.nc").write_bytes((tmp_path / "future.nc").read_bytes()[:3000])
    for name, reason in [("foreign", "not saved by"), ("future", "Upgrade"), ("cut", "damaged")]:
        with pytest.raises(bl.InputError, match=f"{name}.nc.*{reason}"):
            bl.load(tmp_path / f"{name}.nc")


def test_what_a_model_lacks_is_nan_and_every_variable_is_described(result):
    assert result["investment"].isnull().all()
    assert all({"units", "long_name"} <= set(v.attrs) for v in result.data_vars.values())
