"""What is too large is refused before it is unpacked or allocated."""

import gzip
import tracemalloc
import zipfile

import pytest

from brexitlab.errors import InputError
from brexitlab.tables import _common, read_table


def assert_refused_cheaply(path):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"too large.*limit"):
            read_table(path)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_a_huge_file(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(_common.MAX_BYTES + 1)
    assert_refused_cheaply(tmp_path / "huge.csv")


def test_an_archive_that_unpacks_too_large(tmp_path):
    with zipfile.ZipFile(tmp_path / "huge.zip", "w") as archive:
        archive.writestr("table.csv", "0")
        archive.infolist()[0].file_size = 10**10
    assert_refused_cheaply(tmp_path / "huge.zip")


def test_a_stream_that_understates_its_size(tmp_path, monkeypatch):
    monkeypatch.setattr(_common, "MAX_BYTES", 10_000)
    (tmp_path / "huge.gz").write_bytes(gzip.compress(b"0,0\n" * 10**5) + gzip.compress(b"0"))
    assert_refused_cheaply(tmp_path / "huge.gz")


@pytest.mark.parametrize("columns", [13_000, 100_000])
def test_too_many_columns(write, columns):
    labels = [f"R{number // 50}_s{number % 50}" for number in range(columns)]
    assert_refused_cheaply(write([["", *labels], *([label, 1] for label in labels[:13_000])]))


def test_few_labels_that_span_a_huge_table(write):
    labels = [f"north{number}_s{number}" for number in range(200)]
    assert_refused_cheaply(write([["", *labels], *([label, *[1] * 200] for label in labels)]))


def test_a_sheet_with_a_far_corner(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(1_000_000, 16_000, 1)
    assert_refused_cheaply(tmp_path / "far.xlsx")
