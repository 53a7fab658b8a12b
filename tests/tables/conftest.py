import numpy as np
import pytest

from brexitlab.tables import Table, read_table


@pytest.fixture
def small():
    """Three regions by two sectors, with amounts on both sides of 1,000, zeros and a negative."""
    intermediate = [
        [1200.5, 310.25, 80, 0, 45.5, 12],
        [420, 2100.75, 0, 65, 18, 90.5],
        [150, 44, 5300.5, 1250, 610, 0],
        [0, 72.25, 1900, 7400, 130, 280],
        [95, 30, 720.5, 240, 21000, 6100.25],
        [14, 58, 110, 390, 8200, 18500],
    ]
    final = [
        [900, -15.5, 140, 0, 75, 5],
        [3400.25, 0, 60, 0, 110, 0],
        [210, 8, 3100, 120.5, 540, 11],
        [35, 0, 12800, 0, 190, 0],
        [160, 3, 830, 25, 14200.75, 700],
        [48, 0, 205, 0, 41000, 0],
    ]
    return Table(
        intermediate,
        final,
        regions=["GBR", "DEU", "ROW"],
        sectors=["goods", "services"],
        categories=["households", "inventories"],
    )


@pytest.fixture
def cells(small):
    """`small` in the plain layout, as rows of labels and numbers."""
    flows = np.hstack([small.intermediate, small.final]).tolist()
    header = ["", *small.labels, *small.final_labels]
    return [header, *([label, *row] for label, row in zip(small.labels, flows, strict=True))]


@pytest.fixture
def write(tmp_path):
    """Write rows as delimited text, with numbers spelt by `number`."""

    def write(rows, name="table.csv", separator=",", number=str, encoding="utf-8", newline="\n"):
        lines = (
            separator.join(cell if isinstance(cell, str) else number(cell) for cell in row)
            for row in rows
        )
        path = tmp_path / name
        path.write_bytes((newline.join(lines) + newline).encode(encoding))
        return path

    return write


@pytest.fixture
def write_workbook(tmp_path):
    """Write each list of rows as a sheet of its own."""

    def write_workbook(name="table.xlsx", **sheets):
        import openpyxl

        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / name)
        return tmp_path / name

    return write_workbook


@pytest.fixture(scope="session")
def wiod(shared):
    return read_table(shared / "data/mrio/wiod2013_2011.npz")
