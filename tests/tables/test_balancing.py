import numpy as np
import pytest
from numpy.testing import assert_allclose

from brexitlab.errors import InputError
from brexitlab.tables import Table, read_table

# Steinberg (2017), Table 3: intermediate use, then final use, by the UK, the EU and the rest.
TABLE_3A = np.array(
    [
        [71.4, 10.0, 10.3, 87.8, 4.2, 5.5],
        [7.6, 500.1, 75.2, 6.8, 530.7, 44.5],
        [10.2, 72.5, 2346.7, 6.0, 31.6, 2248.7],
    ]
)
TABLE_3B = np.array(
    [
        [71.4, 10.3, 10.1, 87.4, 4.5, 5.4],
        [7.3, 495.7, 70.7, 6.4, 543.3, 41.5],
        [10.5, 76.6, 2351.3, 6.1, 34.5, 2236.7],
    ]
)


def by_region(table, values):
    return values.reshape(len(table.regions), -1).sum(axis=1)


def deficits(table):
    return table.final_by_region.sum(axis=0) - by_region(table, table.value_added)


def assert_sound(table):
    assert min(table.intermediate.min(), table.final.min()) >= 0
    assert (table.value_added[table.output > 0] > 0).all()
    assert_allclose(table.sales, table.output, rtol=1e-10)


def assert_balanced(table):
    assert_sound(table)
    assert_allclose(deficits(table) / by_region(table, table.value_added), 0, atol=1e-9)


def test_ras_turns_steinbergs_table_3a_into_3b():
    raw = Table(
        *np.hsplit(TABLE_3A, 2),
        regions=["GBR", "EU27", "ROW"],
        sectors=["all"],
        output=[189.2, 1164.9, 4715.8],
    )
    balanced = raw.balance()
    assert_allclose(np.hstack([balanced.intermediate, balanced.final]), TABLE_3B, atol=0.15)


def test_the_built_in_table_adds_up_to_table_3b():
    table = read_table().aggregate(sectors="all").balance()
    flows = np.hstack([table.intermediate, table.final]) * 100 / table.value_added[0]
    # UK value added, the yardstick, is the sum of 14 cells that were rounded to 0.005.
    assert_allclose(flows, TABLE_3B, atol=0.06, rtol=3e-4)


def test_balancing_keeps_output_and_value_added(small):
    balanced = small.balance()
    assert_balanced(balanced)
    assert_allclose(balanced.output, small.output)
    assert_allclose(balanced.value_added, small.value_added)
    assert balanced.balance() is balanced
    assert balanced.repair() is balanced


def test_repair_keeps_the_deficits(small):
    repaired = small.repair()
    assert_sound(repaired)
    assert_allclose(deficits(repaired), deficits(small))
    assert repaired.final[0, :2].tolist() == pytest.approx([900 - 15.5, 0])


def test_every_repair_is_noted(small):
    intermediate, final = small.intermediate.copy(), small.final.copy()
    intermediate[0, 2] = -5
    intermediate[4, 1] = 9000
    final[2, 0] = -300
    notes = " ".join(small.replace(intermediate=intermediate, final=final).balance().notes)
    for repair in ("1 negative intermediate", "1 negative final", "in GBR_services", "RAS"):
        assert repair in notes


def test_an_empty_sector_stays_empty(small):
    intermediate, final = small.intermediate.copy(), small.final.copy()
    intermediate[2] = intermediate[:, 2] = final[2] = 0
    balanced = small.replace(intermediate=intermediate, final=final).balance()
    assert_balanced(balanced)
    assert balanced.output[2] == 0


def test_a_region_that_produces_nothing_is_named():
    table = Table([[1, 0], [0, 0]], [[2, 1], [0, 0]], regions=["GBR", "ATA"], sectors=["all"])
    with pytest.raises(InputError, match="nothing is produced in ATA"):
        table.balance()


@pytest.mark.parametrize("seed", range(40))
def test_rough_tables_can_be_balanced(seed):
    random = np.random.default_rng(seed)
    regions, sectors = random.integers(1, 6, 2)
    lines = regions * sectors
    shape = (lines, lines + 2 * regions)
    flows = random.lognormal(0, 2, shape) * (random.random(shape) < random.uniform(0.1, 1))
    flows[random.random(shape) < 0.05] *= -1
    flows[::sectors, lines:] = random.lognormal(0, 1, (regions, 2 * regions))
    table = Table(
        flows[:, :lines],
        flows[:, lines:],
        regions=[f"r{i}" for i in range(regions)],
        sectors=[f"s{i}" for i in range(sectors)],
        categories=["c", "i"],
        output=flows.sum(axis=1) * random.uniform(0.9, 1.1, lines) if seed % 2 else None,
    )
    assert_sound(table.repair())
    assert_balanced(table.balance())


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_money_does_not_matter(small, unit):
    scaled = small.replace(intermediate=small.intermediate * unit, final=small.final * unit)
    assert_allclose(scaled.balance().intermediate / unit, small.balance().intermediate, rtol=1e-9)


@pytest.mark.parametrize("stated_output", [True, False])
def test_the_whole_of_wiod(wiod, stated_output):
    table = wiod if stated_output else wiod.replace(output=None)
    assert_balanced(table.balance())
    assert_sound(table.repair())


def test_trade_that_runs_one_way_is_removed_with_a_note():
    table = Table([[1, 0], [0, 1]], [[5, 2], [0, 5]], regions=["GBR", "IRL"], sectors=["all"])
    balanced = table.balance()
    assert_allclose(balanced.final, [[7, 0], [0, 5]], atol=1e-9)
    assert "GBR, IRL ran one way only" in balanced.notes[-1]


def test_the_note_names_the_trade_that_changed_most(small):
    def trade(table):
        whole = table.aggregate(sectors="all")
        return (whole.intermediate + whole.final_by_region) * (1 - np.eye(3))

    before, after = trade(small), trade(small.balance())
    i, j = np.unravel_index(np.abs(after - before).argmax(), (3, 3))
    largest = f"{small.regions[i]} to {small.regions[j]} {after[i, j] / before[i, j] - 1:+.1%}"
    assert f"exports of {largest}," in small.balance().notes[-1]
