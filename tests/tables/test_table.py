import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from brexitlab.errors import InputError
from brexitlab.tables import Table, read_table
from brexitlab.tables.regions import standard_codes
from brexitlab.tables.sectors import SIAMEH_SECTORS, kinds_of


def uniform(regions, sectors):
    lines = len(regions) * len(sectors)
    final = np.full((lines, len(regions)), 9.0)
    return Table(np.ones((lines, lines)), final, regions=regions, sectors=sectors)


def test_the_built_in_table_is_table_a3_doubled():
    table = read_table()
    assert (table.regions, table.sectors) == (("GBR", "EU27", "ROW"), ("goods", "services"))
    assert table.intermediate[0, 0] == 2 * 2.68
    assert_allclose(table.sales, table.output, atol=0.09)
    assert_allclose(table.final.sum(axis=0), [106.34, 598.92, 2429.88], atol=0.06)


def test_a_table_never_changes():
    flows = np.ones((1, 1))
    table = Table(flows, flows, regions=["GBR"], sectors=["all"])
    flows[0, 0] = 5
    assert table.intermediate[0, 0] == 1
    with pytest.raises(AttributeError):
        table.name = "other"
    for copy in (table, pickle.loads(pickle.dumps(table))):
        with pytest.raises(ValueError, match="read-only"):
            copy.final[0, 0] = 2


def test_the_checksum_follows_the_content_alone(small):
    assert small.replace(name="other", unit="million") == small
    assert small.replace(final=small.final + 1e-9) != small
    assert small.replace(regions=["FRA", "DEU", "ROW"]) != small
    assert small.replace(sector_kinds=["AG", "SERV"]) != small


def test_a_table_survives_json(small):
    table = small.replace(unit="million", currency="GBP", sector_kinds=["AG", None]).balance()
    restored = Table.from_dict(json.loads(json.dumps(table.to_dict())))
    assert restored.checksum == table.checksum
    assert restored.to_dict() == table.to_dict()
    with pytest.raises(InputError, match="format version 3"):
        Table.from_dict(table.to_dict() | {"format_version": 3})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"final": np.ones((6, 3))}, r"shape \(6, 3\).*\(6, 6\)"),
        ({"output": [1, 1, np.nan, 1, 1, 1]}, "nan for DEU_goods"),
        ({"regions": ["GBR", "GBR", "ROW"]}, "'GBR' appears 2 times"),
        ({"sectors": "ab"}, "list of labels"),
        ({"sector_kinds": ["goods", "servces"]}, "Did you mean 'services'"),
        ({"regions": map(str, range(7000))}, "too large"),
        ({"nmae": "x"}, "Did you mean 'name'"),
    ],
)
def test_bad_parts_are_named(small, changes, message):
    with pytest.raises(InputError, match=message):
        small.replace(**changes)


def test_aggregation_sums_flows(small):
    table = small.aggregate(regions=["GBR"], sectors="all")
    assert table.labels == ("GBR_all", "ROW_all")
    assert table.intermediate[0, 0] == 1200.5 + 310.25 + 420 + 2100.75
    assert table.final[0].tolist() == [4300.25, -15.5, 140 + 60 + 75 + 110, 5]
    assert_allclose(table.value_added, [small.value_added[:2].sum(), small.value_added[2:].sum()])


@pytest.mark.parametrize(
    ("grouping", "sizes"),
    [
        (["EU27", "irl"], {"EU27": 2, "IRL": 1, "ROW": 2}),
        ({"isles": ["GBR", "IRL"]}, {"isles": 2, "DEU": 1, "ROM": 1, "USA": 1}),
        ({"EU27": "Europe", "GBR": "Europe"}, {"Europe": 4, "USA": 1}),
    ],
)
def test_ways_to_group_regions(grouping, sizes):
    table = uniform(["GBR", "DEU", "IRL", "ROM", "USA"], ["all"]).aggregate(regions=grouping)
    assert dict(zip(table.regions, table.output / 50, strict=True)) == sizes


def test_a_region_cannot_go_two_ways(small):
    with pytest.raises(InputError, match="'GBR' is put in both"):
        small.aggregate(regions={"a": ["GBR"], "b": ["GBR", "DEU"]})


def test_around_takes_home_out_of_its_partner():
    table = uniform(["USA", "FRA", "DEU", "ITA"], ["all"])
    three = table.around("DEU", "EU27")
    assert three.regions == ("DEU", "EU27", "ROW")
    assert (three.output / table.output[0]).tolist() == [1, 2, 1]
    assert table.around("USA", "EU27").regions == ("USA", "EU27")
    with pytest.raises(InputError, match="apart from"):
        table.around("USA", "USA")


def test_names_of_regions(small):
    assert small.regions_in("United Kingdom") == small.regions_in("uk") == ("GBR",)
    assert small.regions_in("EU27") == ("DEU",)
    with pytest.raises(InputError, match="Did you mean 'GBR'"):
        small.regions_in("GRB")


@pytest.mark.parametrize(
    ("labels", "codes"),
    [
        ("ROM RoW UKG PRC gbr", "ROU ROW GBR CHN GBR"),
        ("GB GR NA FIGW1", "GBR GRC NAM ROW"),
        ("UK EU RW", "GBR EU27 ROW"),
        ("KE RW", "KEN RWA"),
        ("AA BB north USR", "AA BB north USR"),
    ],
)
def test_region_codes_become_iso3(labels, codes):
    assert standard_codes(labels.split()) == tuple(codes.split())


# The publishers' sectors, and how many at the start are agriculture, mining and manufacturing.
CLASSIFICATIONS = {
    "WIOD 2013": (" ".join(f"c{number}" for number in range(1, 36)), 16),
    "WIOD 2016": (
        "A01 A02 A03 B C10-C12 C13-C15 C16 C17 C18 C19 C20 C21 C22 C23 C24 C25 C26 C27 C28 C29 C30 "
        "C31_C32 C33 D35 E36 E37-E39 F G45 G46 G47 H49 H50 H51 H52 H53 I J58 J59_J60 J61 J62_J63 "
        "K64 K65 K66 L68 M69_M70 M71 M72 M73 M74_M75 N O84 P85 Q R_S T U",
        23,
    ),
    "OECD 2021": (
        "01T02 03 05T06 07T08 09 10T12 13T15 16 17T18 19 20 21 22 23 24 25 26 27 28 29 30 31T33 35 "
        "36T39 41T43 45T47 49 50 51 52 53 55T56 58T60 61 62T63 64T66 68 69T75 77T82 84 85 86T88 "
        "90T93 94T96 97T98",
        22,
    ),
    "OECD 2023": (
        "A01_02 A03 B05_06 B07_08 B09 C10T12 C13T15 C16 C17_18 C19 C20 C21 C22 C23 C24 C25 C26 C27 "
        "C28 C29 C30 C31T33 D E F G H49 H50 H51 H52 H53 I J58T60 J61 J62_63 K L M N O P Q R S T",
        22,
    ),
    "OECD 2025, in part": ("A01 A02 B05 B06 B07 B08 C24A C24B C301 C302T309 D T", 10),
    "FIGARO": (
        "A01 A02 A03 B C10T12 C13T15 C16 C17 C18 C19 C20 C21 C22 C23 C24 C25 C26 C27 C28 C29 C30 "
        "C31_32 C33 D35 E36 E37T39 F G45 G46 G47 H49 H50 H51 H52 H53 I J58 J59_60 J61 J62_63 K64 "
        "K65 K66 L M69_70 M71 M72 M73 M74_75 N77 N78 N79 N80T82 O84 P85 Q86 Q87_88 R90T92 R93 S94 "
        "S95 S96 T U",
        23,
    ),
    "FIGARO's products": ("CPA_A01 CPA_C29 CPA_K64", 2),
}


@pytest.mark.parametrize("publisher", CLASSIFICATIONS)
def test_publishers_sectors_are_placed(publisher):
    labels, goods = CLASSIFICATIONS[publisher]
    table = uniform(["GBR"], labels.split())
    assert table.sectors_in("goods") == table.sectors[:goods]
    assert table.sectors_in("services") == table.sectors[goods:]
    assert set(table.sector_kinds) <= set(SIAMEH_SECTORS)


def test_one_code_can_mean_two_things():
    assert kinds_of(["AtB", "19"]) == ("AG", "TWAP")  # leather in ISIC revision 3
    assert kinds_of(["01T02", "19"]) == ("AG", "PECH")  # petroleum in revision 4


def test_unknown_sectors_are_not_guessed():
    table = uniform(["GBR"], ["G", "S"])
    with pytest.raises(InputError, match=r"G, S cannot be placed.*sector_map"):
        table.aggregate(sectors="goods_services")
    assert read_table(table, sector_map={"g": "FDB", "S": "services"}).sectors_in("goods") == ("G",)
    with pytest.raises(InputError, match="goods cannot be placed"):
        read_table().aggregate(sectors="siameh")


def test_wiod_splits_the_uk_as_steinberg_does(wiod):
    table = wiod.around("GBR", "EU27").aggregate(sectors="goods_services")
    assert_allclose(200 * table.output[:2] / table.output[:2].sum(), [39.27, 160.73], atol=0.05)
    assert len(wiod.regions_in("EU27")) == 26
    assert wiod.inventory_categories == ("INVEN",)
