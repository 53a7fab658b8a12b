"""Excel 97-2003."""

import io

import xlrd

from brexitlab.tables.cells.formats.common import Shown, as_percent, error_text, percent_formats


class Xls:
    def __init__(self, content: bytes) -> None:
        self.book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        formats = percent_formats({n: f.format_str or "" for n, f in self.book.format_map.items()})
        self.percent_styles = {s.xf_index for s in self.book.xf_list if s.format_key in formats}

    def shown_otherwise(self, title: str, name: str) -> Shown:
        sheet, shown = self.book.sheet_by_name(title), {}
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    shown[row, column] = error_text(cell.value)
                elif cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in self.percent_styles:
                    shown[row, column] = as_percent(cell.value)
        return shown
