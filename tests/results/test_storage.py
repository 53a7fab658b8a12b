import codecs
import csv

import numpy as np
import openpyxl
import pandas as pd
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


@pytest.mark.parametrize("text", ["a/b", "a\0b", "caf\udce9.csv", "{U+002F}"])
def test_text_that_hdf5_cannot_hold_comes_back_the_same(tmp_path, text):
    labels = {f"by {text}": [text, "other"], "year": [1]}
    odd = xr.DataArray([[1.0], [2.0]], labels, [*labels], attrs={"units": text}).to_dataset(
        name=text
    )
    odd.attrs = {"format_version": 2, "table": text}
    for suffix in ("csv", "xlsx", "nc"):
        bl.save(odd, tmp_path / f"a.{suffix}")
    xr.testing.assert_identical(bl.load(tmp_path / "a.nc"), odd)


def test_csv_is_marked_for_excel_only_where_it_would_be_garbled(result, tmp_path):
    for dataset, marked in [(result, True), (result[["gdp"]].isel(outcome=[0]), False)]:
        bl.save(dataset, tmp_path / "a.csv")
        assert (tmp_path / "a.csv").read_bytes().startswith(codecs.BOM_UTF8) == marked


def test_csv_written_in_blocks_has_every_number_exactly_under_its_labels(tmp_path):
    random = np.random.default_rng(0)
    values = random.normal(size=(3, 70, 400)) * 10.0 ** random.integers(-30, 30, (3, 70, 400))
    values[0, 0, :3] = np.nan, np.inf, -np.inf
    names = ['a, "b"', "two\nlines", "c"]
    dataset = xr.Dataset({"x": (("n", "i", "j"), values), "one": 1}, {"n": names})
    dataset["y"] = dataset["x"].transpose("j", "n", "i")
    bl.save(dataset, tmp_path / "a.csv")
    rows = pd.read_csv(tmp_path / "a.csv", converters={"value": lambda text: float(text or "nan")})
    rows = rows.set_index("variable")
    assert rows.loc["one", "value"] == 1
    for name in "xy":
        found = rows.loc[name].set_index([*dataset[name].dims])["value"]
        assert found.index.tolist() == dataset[name].to_series().index.tolist()
        np.testing.assert_array_equal(found, dataset[name].values.ravel())
