"""Error cells and percentages, in each kind of workbook."""

import struct
import zipfile

import pytest

from brexitlab.errors import InputError
from brexitlab.tables.cells import read_records

ERROR = object()


class Percent(float):
    pass


def write_xlsx(path, rows):
    import openpyxl

    book = openpyxl.Workbook()
    for i, row in enumerate(rows, start=1):
        for j, value in enumerate(row, start=1):
            cell = book.active.cell(i, j, "#REF!" if value is ERROR else value)
            cell.number_format = "0.0%" if isinstance(value, Percent) else '0.0"%"'
    book.save(path)


def write_xls(path, rows):
    xlwt = pytest.importorskip("xlwt")
    book = xlwt.Workbook()
    sheet = book.add_sheet("rates")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if value is ERROR:
                sheet.row(i).set_cell_error(j, "#REF!")
            else:
                code = "0.0%" if isinstance(value, Percent) else '0.0"%"'
                sheet.write(i, j, value, xlwt.easyxf(num_format_str=code))
    book.save(path)


def write_ods(path, rows):
    def cell(value):
        if value is ERROR:
            kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
            return f"<table:table-cell {kind}><text:p>#REF!</text:p></table:table-cell>"
        kind = {str: "string", Percent: "percentage"}.get(type(value), "float")
        stored = "" if kind == "string" else f' office:value="{value}"'
        start = f'<table:table-cell office:value-type="{kind}"{stored}>'
        return f"{start}<text:p>{value}</text:p></table:table-cell>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    margin = '<table:table-cell table:number-columns-repeated="1000"/>'
    body = "".join(
        f"<table:table-row>{''.join(map(cell, row))}{margin}</table:table-row>" for row in rows
    )
    body += f'<table:table-row table:number-rows-repeated="1048000">{margin}</table:table-row>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            '<table:table table:name="empty"></table:table>'
            f'<table:table table:name="rates">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )


def write_xlsb(path, rows):
    def record(kind, data=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128])
            + bytes([len(data)])
            + data
        )

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        head = struct.pack("<II", column, isinstance(value, Percent))
        if value is ERROR:
            return record(3, head + b"\x17")
        if isinstance(value, str):
            return record(6, head + text(value))
        if (100 * value).is_integer():  # packed as a whole number of hundredths
            return record(2, head + struct.pack("<i", int(100 * value) << 2 | 3))
        return record(5, head + struct.pack("<d", value))

    def styles(kind, *formats):
        each = (record(47, struct.pack("<HH12x", 0, number)) for number in formats)
        return record(kind, struct.pack("<I", len(formats))) + b"".join(each) + record(kind + 1)

    extent = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    body = b"".join(
        record(0, struct.pack("<I21x", i)) + b"".join(cell(*place) for place in enumerate(row))
        for i, row in enumerate(rows)
    )
    sheet = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("rates"))
    formats = record(615, b"\1\0\0\0") + record(44, b"\xa4\0" + text("0.0%")) + record(616)
    link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
    with zipfile.ZipFile(path, "w") as archive:
        book = '<Relationship Id="rId1" Target="xl/workbook.bin" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/>'
        archive.writestr("_rels/.rels", f"<Relationships>{book}</Relationships>")
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{link}</Relationships>")
        archive.writestr("xl/workbook.bin", sheet + record(144) + record(132))
        archive.writestr("xl/styles.bin", formats + styles(626, 9) + styles(617, 0, 164))
        archive.writestr("xl/worksheets/sheet1.bin", extent + record(145) + body + record(146))


@pytest.fixture(params=[write_xlsx, write_xls, write_ods, write_xlsb])
def rates(request, tmp_path):
    def rates(*values):
        request.param(tmp_path / "rates", [["sector", "rate"], *(["AG", v] for v in values)])
        return read_records(tmp_path / "rates", {"sector": (), "rate": ()})

    return rates


def test_an_error_is_not_a_blank(rates):
    with pytest.raises(InputError, match=r"cell B3: .*'#REF!'"):
        rates(1.5, ERROR, 2.0).numbers("rate", blank=0.0)


def test_percentages_are_read_as_shown(rates):
    found = rates(3.0, Percent(0.045), Percent(1.5))
    assert found.numbers("rate", percent=1).tolist() == [3, 4.5, 150]
    with pytest.raises(InputError, match="cell B3"):
        found.numbers("rate")
