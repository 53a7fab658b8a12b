"""The compiled parser agrees with Python's to the last bit, or declines."""

import numpy as np
import pytest

from brexitlab.errors import InputError
from brexitlab.tables import read_table
from brexitlab.tables.cells import delimited
from brexitlab.tables.cells.parsing import line_parser


def parsed(line, columns, separator=",", mark=".", blank=None):
    values = np.empty(len(columns))
    return values.tolist() if line_parser(columns, separator, mark, blank)(line, values) else None


@pytest.mark.parametrize("spelling", ["{!r}", "{:.18e}", "{:.6G}", "{:.3f}"])
def test_every_bit_is_pythons(spelling):
    random = np.random.default_rng(0)
    numbers = random.normal(size=20_000) * 10.0 ** random.integers(-40, 12, 20_000)
    texts = [spelling.format(number) for number in numbers.tolist()]
    assert parsed(",".join(texts), range(len(texts))) == list(map(float, texts))


def test_labels_quotes_blanks_and_commas():
    line = '"a; ""b""";é_1; 1,5 ;;"-2";x'
    assert parsed(line, [4, 2, 3], ";", ",", blank=0) == [-2, 1.5, 0]
    assert parsed('1,2,"3,5"', [0, 1, 2], ",", ",") == [1, 2, 3.5]


@pytest.mark.parametrize(
    "cell",
    [
        *("", "-", ".", "1e", "e5", "1.2.3", "1 2", "1_0", "nan", "inf", "5%", "1e999", "0x10"),
        *('"1,5"', '"1', "1" * 25, "9007199254740993"),  # the last is halfway between two floats
    ],
)
def test_anything_else_is_declined(cell):
    assert parsed(f"1,{cell},2", [0, 1, 2]) is None
    assert parsed(f"1,{cell}", [0, 1]) is None


def test_a_large_file_is_checked_like_a_small_one(small, cells, write, monkeypatch):
    monkeypatch.setattr(delimited, "_WORTH_COMPILING", 1)
    continental = write(cells, separator=";", number=lambda value: str(value).replace(".", ","))
    assert read_table(continental) == small
    assert read_table(write(cells, number=lambda value: f'"{value:,}"')) == small
    with pytest.raises(InputError, match="row ends after 12 of 13"):
        read_table(write([*cells[:-1], cells[-1][:-1]]))
    cells[5][3] = "n/a"
    with pytest.raises(InputError, match="cell D6"):
        read_table(write(cells))
