import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from brexitlab import Table, load, measures, to_markdown
from brexitlab.gvc import GVC


def terms_of(*given):
    found = measures(*given, by_importer=True)["bilateral_decomposition"]
    return found.to_dataset("bilateral_term")


@pytest.mark.parametrize("name", ["leather", "wiod2011_8x3"])
def test_exvatools(shared, name):
    cells = pd.read_csv(shared / f"data/reference/{name}_table.csv")
    flows, lines = cells.iloc[:, 2:-1].to_numpy(), len(cells)
    labels = {"regions": cells["region"].unique(), "sectors": cells["sector"].unique()}
    ours = terms_of(Table(flows[:, :lines], flows[:, lines:], **labels))
    theirs = pd.read_csv(shared / f"data/reference/borin_mancini_{name}.csv", index_col=[0, 1, 2])
    assert list(ours) == list(theirs) and len(theirs) == lines * (len(labels["regions"]) - 1)
    assert_allclose(ours.to_dataframe().loc[theirs.index], theirs, rtol=1e-8, atol=0)


def test_a_round_trip_worked_by_hand():
    """A sells 1 of pure value added to B, which sells 3 to C, which sells 2 to A and keeps 4."""
    final = [[0, 0, 0], [0, 0, 0], [2, 0, 4]]
    table = Table([[0, 1, 0], [0, 0, 3], [0, 0, 0]], final, regions=["A", "B", "C"], sectors=["x"])
    found = terms_of(table).sel(sector="x").to_dataarray()
    for exporter, importer, expected in [
        ("A", "B", {"DVA": 1, "REF": 1 / 3, "VAX": 2 / 3, "DAVAX": 0, "GVCF": 1}),
        ("B", "C", {"DVA": 2, "FVA": 1, "DAVAX": 4 / 3, "VAX": 2, "GVC": 5 / 3, "FDC": 0}),
        ("C", "A", {"DAVAX": 1, "FVA": 1, "GVCB": 1, "GVCF": 0}),
    ]:
        assert_allclose(found.loc[list(expected), exporter, importer], [*expected.values()])


def test_value_added_is_what_is_lost_without_exports_of_inputs(random_table):
    """The authors define the terms by an inverse from which one region's exports are cut."""
    table = random_table()
    found, coefficients = terms_of(table), table.intermediate / table.output
    for at, region in enumerate(table.regions):
        own = np.repeat(np.arange(4) == at, 3)
        cut = np.linalg.inv(np.eye(12) - coefficients * ~np.outer(own, ~own))
        content = (table.value_added / table.output)[:, None] * cut[:, own]
        terms = found.sel(region=region)
        assert_allclose(terms["DVA"], content[own].sum(axis=0)[:, None] * terms["EXGR"].values)
        assert_allclose(terms["FVA"], content[~own].sum(axis=0)[:, None] * terms["EXGR"].values)


def test_the_terms_add_up_to_the_nine_in_every_state():
    found = measures(GVC(), "steinberg2017", by_importer=True)
    ours = found["bilateral_decomposition"].sum(["sector", "importer"]).to_dataset("bilateral_term")
    nine = found["export_decomposition"].to_dataset("term")
    xr.testing.assert_allclose(ours["VAX"], nine["DVA_FIN"] + nine["DVA_INT"] + nine["DVA_INTrex"])
    xr.testing.assert_allclose(ours["REF"], nine["RDV_FIN"] + nine["RDV_INT"])
    xr.testing.assert_allclose(ours["DDC"], nine["DDC"])
    assert ours["GVC"].loc["hard", "GBR"] < ours["GVC"].loc["member", "GBR"]


def test_the_command_prints_in_words_and_saves(command, tmp_path):
    arguments = ("--scenario", "steinberg2017", "--by-importer", "--out", tmp_path / "chains.nc")
    status, printed, _ = command("measures", *arguments)
    assert status == 0 and "United Kingdom: largest exports, by importer" in printed
    saved = load(tmp_path / "chains.nc")
    backward = saved["backward_participation"].loc["member", "GBR"].item()
    row = next(line for line in printed.splitlines() if line.lstrip().startswith("United Kingdom"))
    assert row.split()[2] == f"{100 * backward:.1f}"
    for part in ({"state": "hard"}, {"region": "GBR"}, {"sector": "goods"}, {"importer": "EU27"}):
        assert "What exports hold" in to_markdown(saved.sel(part))
