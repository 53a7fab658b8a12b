"""Random tables, written in every layout with totals among their flows, come back as they were."""

import csv
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from brexitlab.errors import InputError
from brexitlab.tables import read_table

REGIONS = {
    "GBR": "GBR",
    "Rest of world": "ROW",
    "EU27_2020": "EU27",
    "US": "USA",
    "Korea, Rep.": "KOR",
    "north_east": "north_east",
    "Atlantis": "Atlantis",
}
SECTORS = [
    ["goods", "services"],
    ["c1", "c15", "c20", "c28"],
    ["A01_02", "C10T12", "C17_18", "R_S"],
    ["1", "2", "3"],
    ["all"],
]
USES = [["final"], ["HFCE", "GFCF", "INVNT"], ["private", "public", "building"]]


@dataclass
class World:
    """Flows by (region, sector) and (region, sector or use), with the totals added to them."""

    flows: pd.DataFrame
    written: pd.DataFrame


def with_sums(frame, totals):
    """The frame with a row for each total, before or after the rows that it adds up."""
    labels, sums = list(frame.index), {}
    for label, parts, before in totals:
        places = list(map(labels.index, parts))
        labels.insert(min(places) if before else max(places) + 1, label)
        sums[label] = frame.loc[parts].to_numpy().sum(axis=0)
    rows = [sums[label] if label in sums else frame.loc[[label]].to_numpy()[0] for label in labels]
    return pd.DataFrame(rows, pd.MultiIndex.from_tuples(labels), frame.columns)


@st.composite
def worlds(draw):
    regions = draw(st.lists(st.sampled_from(list(REGIONS)), min_size=2, max_size=4, unique=True))
    sectors, uses = draw(st.sampled_from(SECTORS)), draw(st.sampled_from(USES))
    lines = [(region, sector) for region in regions for sector in sectors]
    columns = lines + [(region, use) for region in regions for use in uses]
    if draw(st.booleans()):  # final demand beside each region's sectors
        columns.sort(key=lambda column: regions.index(column[0]))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    values = random.uniform(50, 900, (len(lines), len(columns)))
    abroad = np.array([[seller != buyer for buyer, _ in columns] for seller, _ in lines])
    values[abroad & (random.random(values.shape) < 0.1)] = 0
    values[:, [code == "INVNT" for _, code in columns]] -= 400
    flows = pd.DataFrame(values, *map(pd.MultiIndex.from_tuples, (lines, columns)))
    down, across = [], []

    def add(axes, names, codes):
        name, before = draw(st.sampled_from(names)), draw(st.booleans())
        for axis in axes:
            axis += [((r, name), [(r, code) for code in codes], before) for r in regions]

    if len(sectors) > 1 and draw(st.booleans()):
        add([down, across], ["total", "celkem"], sectors)
    if len(sectors) > 2 and draw(st.booleans()):
        add([down, across], ["subtotal", "industry"], sectors[::2])
    if len(uses) > 1 and draw(st.booleans()):
        add([across], ["FD", "Endnachfrage"], uses[draw(st.integers(0, 1)) :])
    if draw(st.booleans()):
        add([across], ["intermediate", "absorption"], sectors + uses * draw(st.integers(0, 1)))
    written = with_sums(with_sums(flows, down).T, across).T
    if draw(st.booleans()):
        world = written.groupby(level=1, sort=False).sum()
        written = pd.concat([written, pd.concat({"World": world})])
        world = written.T.groupby(level=1, sort=False).sum()
        written = pd.concat([written.T, pd.concat({"World": world})]).T
    decimals = draw(st.sampled_from([0, 2]))  # totals are rounded apart from their parts
    return World(flows.round(decimals), written.round(decimals))


def write_rows(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def joined(frame):
    return frame.set_axis(map("_".join, frame.index)).set_axis(map("_".join, frame.columns), axis=1)


def only_where_changed(labels):
    return [label * (label != before) for label, before in zip(labels, ["", *labels], strict=False)]


def stacked(frame, *, merged=False, units=False):
    show = only_where_changed if merged else list
    regions, codes = zip(*frame.columns, strict=True)
    rows = [["A title"], ["", "", *show(regions)], ["", "", *codes]]
    rows += [["", "", *["million EUR"] * len(codes)]] * units
    sellers, products = zip(*frame.index, strict=True)
    rows[1].append("Remarks" * units)
    return rows + [
        [*label, *row, "seen" * units]
        for *label, row in zip(show(sellers), products, frame.values, strict=True)
    ]


def framed(frame):
    """As WIOD and ADB, with names beside the codes and the codes above the regions."""
    regions, codes = zip(*frame.columns, strict=True)
    header = (codes, [f"All about {code}" for code in codes], regions)
    return [["", "", "", *labels] for labels in header] + [
        [code, f"All about {code}", region, *row]
        for (region, code), row in zip(frame.index, frame.values, strict=True)
    ]


def long(frame):
    return [["to_sector", "to_country", "value", "from_country", "from_sector"]] + [
        [use, buyer, value, *seller]
        for seller, row in zip(frame.index, frame.values, strict=True)
        for (buyer, use), value in zip(frame.columns, row, strict=True)
        if value
    ]


def by_pandas(frame, path):
    named = frame.rename_axis(index=["region", "sector"], columns=["region", "sector"])
    named.to_csv(path) if path.suffix == ".csv" else named.to_excel(path)
    return path


def as_pymrio(frame, folder):
    (folder / "system").mkdir(exist_ok=True)
    named = frame.rename_axis(index=["region", "sector"], columns=["region", "sector"])
    for name, columns in (
        ("Z", named.columns.isin(named.index)),
        ("Y", ~named.columns.isin(named.index)),
    ):
        named.loc[:, columns].to_csv(folder / f"system/{name}.txt", sep="\t")
    return folder / "system"


LAYOUTS = {
    "plain": lambda frame, at: joined(frame).to_csv(at / "t.csv") or at / "t.csv",
    "two rows": lambda frame, at: write_rows(at / "t.csv", stacked(frame)),
    "merged": lambda frame, at: write_rows(at / "t.csv", stacked(frame, merged=True, units=True)),
    "framed": lambda frame, at: write_rows(at / "t.csv", framed(frame)),
    "long": lambda frame, at: write_rows(at / "t.csv", long(frame)),
    "pandas csv": lambda frame, at: by_pandas(frame, at / "t.csv"),
    "pandas xlsx": lambda frame, at: by_pandas(frame, at / "t.xlsx"),
    "pymrio": as_pymrio,
    "DataFrame": lambda frame, at: frame,
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("layouts")


def assert_same_flows(table, world):
    standard = world.flows.rename(index=REGIONS, columns=REGIONS, level=0)
    read = pd.DataFrame(
        np.hstack([table.intermediate, table.final]),
        table.labels,
        table.labels + table.final_labels,
    )
    expected = joined(standard)
    assert read.shape == expected.shape
    assert_allclose(read.loc[expected.index, expected.columns], expected)
    if world.written.shape != world.flows.shape:
        assert any(note.startswith("Left out") for note in table.notes)


@pytest.mark.parametrize("layout", LAYOUTS)
@given(world=worlds())
def test_the_same_flows_come_back(folder, layout, world):
    assert_same_flows(read_table(LAYOUTS[layout](world.written, folder)), world)


@pytest.mark.parametrize("layout", ["plain", "two rows", "merged", "framed"])
@given(world=worlds(), lost=st.integers(0, 100))
def test_a_lost_row_or_column_is_refused(folder, layout, world, lost):
    assume(len(world.flows) > 3)
    line = world.flows.index[lost % len(world.flows)]
    damaged = world.flows.drop(line, axis=lost % 2)
    with pytest.raises(InputError, match=r"labels differ|has no|no row|no input-output table"):
        read_table(LAYOUTS[layout](damaged, folder))
