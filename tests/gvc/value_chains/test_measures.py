import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from typer.testing import CliRunner

from brexitlab import InputError, Table, load
from brexitlab.cli import app
from brexitlab.gvc import GVC, measures
from brexitlab.gvc.value_chains import leontief


@pytest.fixture(scope="module")
def leather(shared):
    cells = pd.read_csv(shared / "data/reference/leather_table.csv")
    flows = cells.iloc[:, 2:].to_numpy()
    labels = {"regions": cells["region"].unique(), "sectors": cells["sector"].unique()}
    return Table(flows[:, :9], flows[:, 9:12], **labels)


def test_a_chain_worked_by_hand():
    """A sells 1 of pure value added to B, which sells 3 to C, whose households buy it for 6."""
    table = Table(
        [[0, 1, 0], [0, 0, 3], [0, 0, 0]],
        np.diag([0, 0, 6]),
        regions=["A", "B", "C"],
        sectors=["x"],
    )
    found = measures(table).sel(sector="x")
    assert_allclose(found["upstreamness"], [3, 2, 1])
    assert_allclose(found["downstreamness"], [1, 4 / 3, 5 / 3])
    assert_allclose(found["backward_participation"], [0, 1 / 3, np.nan])
    assert_allclose(found["forward_participation"], [1, 0, np.nan])
    assert_allclose(found["position"], [np.log(2), -np.log(4 / 3), np.nan])
    assert_allclose(found["production_backward_participation"], [np.nan, np.nan, 0.5])
    assert_allclose(found["production_forward_participation"], [1, 1, 0])


def test_antras_and_chor(shared, wiod):
    published = pd.read_csv(shared / "data/reference/antras_chor_2018_wiod2013.csv").query(
        "year == 2011"
    )
    large = wiod.output >= 10_000
    assert large.sum() == 896
    found = measures(wiod, inventory_correction=True)
    for ours, theirs in [("upstreamness", "GVC_Ui"), ("downstreamness", "GVC_Di")]:
        assert np.isfinite(found[ours]).all()
        assert_allclose(found[ours].values.ravel()[large], published[theirs][large], atol=0.015)


def test_decompr(shared, leather):
    found = measures(leather, by_origin_sector=True)
    content = pd.read_csv(shared / "data/reference/leather_leontief.csv", index_col=[0, 1, 2, 3])[
        "FVAX"
    ]
    assert_allclose(found["value_added_in_exports"].to_series()[content.index], content, atol=1e-8)
    terms = pd.read_csv(shared / "data/reference/leather_kww.csv", index_col=0)
    assert_allclose(
        found["export_decomposition"].loc[list(terms.index), list(terms)], terms, atol=1e-5
    )


def test_pymrio(random_table):
    pymrio = pytest.importorskip("pymrio")
    table = random_table()
    lines = pd.MultiIndex.from_product([table.regions, table.sectors], names=["region", "sector"])
    uses = pd.MultiIndex.from_product([table.regions, ["final"]], names=["region", "category"])
    system = pymrio.IOSystem(
        Z=pd.DataFrame(table.intermediate, lines, lines), Y=pd.DataFrame(table.final, lines, uses)
    ).calc_all(include_ghosh=True)
    found = measures(table, by_origin_sector=True)
    assert_allclose(found["downstreamness"].values.ravel(), system.L.sum(axis=0))
    assert_allclose(found["upstreamness"].values.ravel(), system.G.sum(axis=1))
    content = system.L.mul(1 - system.A.sum(axis=0), axis=0) * found["gross_exports"].values.ravel()
    assert_allclose(found["value_added_in_exports"].values.reshape(12, 12), content)
    assert_allclose(
        measures(table)["value_added_in_exports"],
        found["value_added_in_exports"].sum("origin_sector"),
    )


def test_production_based_participation_as_its_authors_write_it(random_table):
    table = random_table()
    coefficients, final = table.intermediate / table.output, table.final.sum(axis=1)
    foreign = coefficients * (1 - np.kron(np.eye(4), np.ones((3, 3))))
    world, local = (np.linalg.inv(np.eye(12) - a) for a in (coefficients, coefficients - foreign))
    in_chains = np.diag(table.value_added / table.output) @ local @ foreign @ world * final

    def share(part, whole):
        return part.reshape(4, 3).sum(axis=1) / whole.reshape(4, 3).sum(axis=1)

    found = measures(table)
    assert_allclose(
        found["production_forward_participation"], share(in_chains.sum(axis=1), table.value_added)
    )
    assert_allclose(found["production_backward_participation"], share(in_chains.sum(axis=0), final))


def test_the_worlds_identities(random_table):
    found = measures(random_table())
    exports = found["gross_exports"].sum("sector")
    assert_allclose(
        *((found[f"{way}streamness"] * found["output"]).sum() for way in ("up", "down"))
    )
    assert_allclose(
        *((found[f"{way}ward_participation"] * exports).sum() for way in ("back", "for"))
    )
    assert_allclose(found["export_decomposition"].sum("term"), exports)


@pytest.mark.parametrize("inventory_correction", [False, True])
def test_single_precision_factors_give_double_precision_results(
    random_table, monkeypatch, inventory_correction
):
    table = random_table()
    table = table.replace(final=np.kron(table.final, [0.9, 0.1]), categories=["HFCE", "INVNT"])
    exact = measures(table, inventory_correction=inventory_correction)
    monkeypatch.setattr(leontief, "LARGE", 0)
    monkeypatch.delattr(leontief.Leontief, "_double")
    refined = measures(table, inventory_correction=inventory_correction)
    xr.testing.assert_allclose(refined, exact, rtol=1e-11, atol=0)


def test_a_chain_too_long_for_single_precision(monkeypatch):
    monkeypatch.setattr(leontief, "LARGE", 0)
    table = Table([[1e8 - 1]], [[1]], regions=["GBR"], sectors=["x"])
    assert_allclose(measures(table)["upstreamness"], 1e8, rtol=1e-7)


def test_an_empty_sector_changes_nothing_else(random_table):
    table = random_table()
    lines = np.kron(np.eye(4), np.eye(4, 3))
    padded = Table(
        lines @ table.intermediate @ lines.T,
        lines @ table.final,
        regions=table.regions,
        sectors=[*table.sectors, "nothing"],
    )
    found = measures(padded)
    xr.testing.assert_allclose(found.drop_sel(sector="nothing"), measures(table))
    assert (found["upstreamness"].sel(sector="nothing") == 1).all()
    assert "4 sectors with no positive output" in found.attrs["notes"]


def test_what_cannot_be_measured_is_refused():
    with pytest.raises(InputError, match="no Leontief inverse"):
        measures(Table([[0, 1], [1, 0]], np.zeros((2, 2)), regions=["GBR", "ROW"], sectors=["x"]))
    with pytest.raises(InputError, match="needs changes in inventories"):
        measures(inventory_correction=True)


def test_before_and_after_a_shock(random_table, shock):
    table = random_table()
    table = table.replace(final=np.kron(table.final, [0.9, 0.1]), categories=["HFCE", "INVNT"])
    scenario = shock({"importer": "GBR", "exporter": "*", "use": "intermediate", "ntb_pct": 1e5})
    found = measures(GVC(table, deficits="fixed"), scenario, inventory_correction=True)
    xr.testing.assert_allclose(
        found.sel(state="before", drop=True), measures(table, inventory_correction=True)
    )
    assert found["backward_participation"].sel(state="after", region="GBR") < 1e-6


def test_the_command(tmp_path):
    out = tmp_path / "measures.nc"
    done = CliRunner().invoke(app, ["measures", "--scenario", "siameh2022", "--out", str(out)])
    assert done.exit_code == 0, done.output
    assert "changes under siameh2022" in done.stdout
    assert list(load(out)["state"]) == ["member", "soft", "hard"]
    assert CliRunner().invoke(app, ["measures", str(tmp_path / "absent.csv")]).exit_code == 2
