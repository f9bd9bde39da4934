"""XlsxWriter's worksheet, made quick for a plant's 400,000 cells, most of which repeat an earlier one.

This leans on the library's insides, so requirements.txt holds it to one minor release, and a test compares
the result with the library's own.
"""

from datetime import date, time
from functools import cache
from typing import Any

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import CellBlankTuple, CellStringTuple, Worksheet

from sheets.export.literal import with_stand_ins

Content = str | float | date | time | None

_letters = cache(xl_col_to_name)


class QuickSheet(Worksheet):
    """For text, numbers, dates and blanks, in rows and columns that have no format of their own."""

    cell_xml: dict[tuple[Content, Format], str]  # of the cells so far; the sheets of a workbook share it

    def put(self, row: int, column: int, content: Content, cell_format: Format) -> None:
        """The place is not checked against Excel's last row and column."""
        xml = self.cell_xml.get((content, cell_format))
        if xml is None:
            self.write_literally(row, column, content, cell_format)
            xml = self.cell_xml[content, cell_format] = _after_address(self.table[row][column])
        elif content and type(content) is str:
            self.str_table.count += 1
        self.table[row][column] = xml

    def write_literally(self, row: int, column: int, content: Content, cell_format: Format) -> None:
        if content is None or content == "":
            self.write_blank(row, column, None, cell_format)
        elif isinstance(content, str):
            self.write_string(row, column, with_stand_ins(content), cell_format)
        elif isinstance(content, date | time):
            self.write_datetime(row, column, content, cell_format)
        else:
            self.write_number(row, column, content, cell_format)

    def _write_dimension(self) -> None:
        if rows := [row for row, cells in self.table.items() if cells]:
            columns = set[int]().union(*self.table.values())
            self._check_dimensions(min(rows), min(columns))
            self._check_dimensions(max(rows), max(columns))
        super()._write_dimension()

    def _write_rows(self) -> None:
        for row in sorted({*self.row_info, *(row for row, cells in self.table.items() if cells)}):
            number = str(row + 1)
            cells = [
                f'<c r="{_letters(column)}{number}"{cell if type(cell) is str else _after_address(cell)}'
                for column, cell in sorted(self.table[row].items())
            ]
            self._write_row(row, None, self.row_info.get(row), empty_row=not cells)
            self.fh.write("".join(cells) + "</row>" * bool(cells))


def _after_address(cell: Any) -> str:
    style = cell.format._get_xf_index()
    if type(cell) is CellStringTuple:
        return f' s="{style}" t="s"><v>{cell.string}</v></c>'
    return (
        f' s="{style}"/>' if type(cell) is CellBlankTuple else f' s="{style}"><v>{cell.number:.16G}</v></c>'
    )
