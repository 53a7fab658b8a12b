"""A sweep reuses an answer only for the very same question."""

import json
import threading

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.gvc import GVC
from brexitlab.studies.sweeping.identity import digest

HARD = {"outcome": "hard", "region": "GBR"}
SOLVED = []


class Discreet:
    """A user's model whose `repr` tells nothing."""

    name = "discreet"

    def __init__(self, k=1, table=None):
        self._k, self._table = k, table

    def replace(self, k):
        return Discreet(k, self._table)

    def solve(self, scenario):
        SOLVED.append(self._k)
        loss = np.full((3, 3), self._k * (self._table.year if self._table else 1))
        return bl.build_result(self.name, scenario, {"welfare_long_run": loss})

    def __repr__(self):
        return "Discreet"


class MyGVC(GVC):
    pass


def welfare(swept):
    return swept["welfare_long_run"].sel(HARD).values.tolist()


@pytest.fixture
def twins():
    """Two tables with one name and one shape."""
    table = bl.read_table()
    final = table.final * np.where(np.arange(len(table.final)) < 2, 1.5, 1)[:, None]
    return table, table.replace(final=final, output=None)


def test_a_fixed_repr_hides_neither_settings_nor_state(tmp_path):
    checkpoint, table = tmp_path / "kept", bl.read_table()
    for model, factor in [
        (Discreet(), 1),
        (Discreet(table=table), 2011),
        (Discreet(table=table.replace(year=2022)), 2022),
    ]:
        SOLVED.clear()
        for _ in range(2):
            swept = bl.sweep(model, None, {"k": [1, 2, 3]}, workers=1, checkpoint=checkpoint)
            assert welfare(swept) == [factor, 2 * factor, 3 * factor]
        assert SOLVED == [1, 2, 3]


def test_a_subclass_does_not_resume_another_tables_answers(twins, tmp_path):
    for table in twins:
        swept = bl.sweep(MyGVC(table), None, {"shock_scale": [1]}, checkpoint=tmp_path / "kept")
        alone = GVC(table).solve(bl.load_scenario())["welfare_long_run"].sel(HARD)
        assert welfare(swept) == pytest.approx([alone.item()])


def test_tables_of_one_name_are_two_points_and_a_changed_file_is_a_new_one(twins, tmp_path):
    swept = bl.sweep("gvc", None, {"table": twins}, workers=1)
    assert len({*welfare(swept)}) == len({*swept["table"].values}) == 2
    assert swept.attrs["table_checksum"] == "; ".join(table.checksum for table in twins)
    for table, expected in zip(twins, welfare(swept), strict=True):
        table.save(tmp_path / "table.npz")
        over = {"table": [str(tmp_path / "table.npz")]}
        again = bl.sweep("gvc", None, over, checkpoint=tmp_path / "kept")
        assert welfare(again) == pytest.approx([expected])


def test_code_and_the_data_that_it_reaches_tell_models_apart(twins):
    def typed(body, table=twins[0]):
        names = {"TABLE": table, "__name__": "typed"}
        exec(f"class Mine:\n    def solve(self, scenario): return {body}", names)
        return digest(names["Mine"]())

    assert typed("TABLE, 1") == typed("TABLE, 1")
    assert len({typed("TABLE, 1"), typed("TABLE, 2"), typed("TABLE, 1", twins[1])}) == 3


def test_digests_follow_cycles_and_never_trust_what_they_cannot_read():
    model = Discreet()
    model.me = model
    assert digest(model) == digest(model) != digest(Discreet())
    model.lock = threading.Lock()
    assert digest(model) != digest(model)


def test_old_and_damaged_lines_of_a_checkpoint_are_solved_again(tmp_path):
    checkpoint = tmp_path / "kept"
    header = {"kind": "brexitlab sweep checkpoint", "format_version": 1}
    checkpoint.write_text(f"{json.dumps(header)}\n{json.dumps(['a key', {'reason': 'old'}])}")

    def solved():
        SOLVED.clear()
        swept = bl.sweep(Discreet(), None, {"k": [1, 2, 3]}, workers=1, checkpoint=checkpoint)
        assert welfare(swept) == [1, 2, 3]
        return SOLVED

    assert solved() == [1, 2, 3]
    content = bytearray(checkpoint.read_bytes())
    content[-100] ^= 1
    checkpoint.write_bytes(content)
    assert solved() == [3]
    checkpoint.write_text(json.dumps(header | {"format_version": 3}))
    with pytest.raises(bl.InputError, match="that this release can read"):
        solved()
