"""A sheet that is filled in any order and then written row by row. Rows and columns count from 0.

openpyxl's ordinary sheets take several times as long as its write-only ones, above all to merge cells.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate, product

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break

from sheets.export.cells import Content, Format, argb, set_content
from sheets.export.paper import BOTTOM_MARGIN, LANDSCAPE, LEAST_SCALE, SIDE_MARGIN, TOP_MARGIN

_A4 = 9
_DIGIT_PIXELS, _PADDING_PIXELS, _PIXEL_POINTS = 7, 5, 0.75  # Excel's measures, in its default font


class Sheet:
    """What has no method here, such as print titles, is set on `worksheet`."""

    def __init__(self, workbook: Workbook, name: str, colour: str, footer: str) -> None:
        self.worksheet = worksheet = workbook.create_sheet(name)
        worksheet.sheet_properties.tabColor = argb(colour)
        worksheet.page_setup.paperSize = _A4
        worksheet.page_margins = PageMargins(SIDE_MARGIN, SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN, 0.3, 0.3)
        worksheet.oddFooter.left.text = f"&10 {footer}"
        worksheet.oddFooter.center.text = "&10&A"
        worksheet.oddFooter.right.text = "&10Page &P of &N"
        self.row_height = 17  # in points, of the rows that are not in `heights`
        self.heights: dict[int, int] = {}
        self.pixels: dict[int, int] = {}  # by column
        self._rows: defaultdict[int, dict[int, tuple[Content, Format]]] = defaultdict(dict)
        self._merged: list[CellRange] = []

    def put(self, row: int, column: int, content: Content, cell_format: Format) -> None:
        self._rows[row][column] = content, cell_format

    def merge(self, rows: range, columns: range, content: Content, cell_format: Format) -> None:
        """Each covered cell gets the format too, as it draws its own part of the border."""
        for row, column in product(rows, columns):
            self.put(row, column, None, cell_format)
        self.put(rows[0], columns[0], content, cell_format)
        if len(rows) * len(columns) > 1:
            self._merged.append(_area(rows, columns))

    def contents(self) -> Iterator[list[Content]]:
        """Row by row, until the sheet is closed."""
        return ([row[column][0] for column in sorted(row)] for row in self._rows.values())

    def set_width(self, column: int, characters: int) -> None:
        self.set_pixels(column, column_pixels(characters))

    def set_pixels(self, column: int, pixels: int) -> None:
        self.pixels[column] = pixels
        width = pixels * 256 // _DIGIT_PIXELS / 256
        self.worksheet.column_dimensions[get_column_letter(column + 1)].width = width

    @property
    def columns_on_first_page(self) -> int:
        return sum(edge <= LANDSCAPE / LEAST_SCALE for edge in accumulate(self.pixels.values()))

    def add_filter(self, rows: range, columns: range) -> None:
        self.worksheet.auto_filter.ref = _area(rows, columns).coord

    def freeze(self, rows: int, columns: int) -> None:
        self.worksheet.freeze_panes = f"{get_column_letter(columns + 1)}{rows + 1}"

    def break_page_before(self, row: int) -> None:
        self.worksheet.row_breaks.append(Break(row))

    def fit_to_pages(self, across: int, landscape: bool = False) -> None:
        """As many pages down as it takes, and no gridlines."""
        self.worksheet.sheet_view.showGridLines = False
        self.worksheet.sheet_properties.pageSetUpPr.fitToPage = True
        page = self.worksheet.page_setup
        page.fitToWidth, page.fitToHeight = across, 0
        page.orientation = "landscape" if landscape else "portrait"

    def close(self, cell_with: Callable[[Format], Cell]) -> None:
        """`cell_with` may give a cell again, as a write-only sheet writes one before it takes the next."""

        def cells(row: dict[int, tuple[Content, Format]]) -> Iterator[Cell | None]:
            for column in range(max(row, default=-1) + 1):
                if column in row:
                    content, cell_format = row[column]
                    set_content(cell := cell_with(cell_format), content)
                    yield cell
                else:
                    yield None

        worksheet = self.worksheet
        worksheet.sheet_format.defaultRowHeight = _in_whole_pixels(self.row_height)
        worksheet.sheet_format.customHeight = True
        worksheet.merged_cells = MultiCellRange(self._merged)
        for row in range(max([*self._rows, *self.heights]) + 1):
            height = self.heights.get(row, self.row_height)
            worksheet.row_dimensions[row + 1].height = _in_whole_pixels(height)
            worksheet.append(cells(self._rows.pop(row, {})))
        worksheet.close()  # or each sheet would hold a temporary file open until the workbook is saved


def column_pixels(characters: int) -> int:
    return characters * _DIGIT_PIXELS + _PADDING_PIXELS


def _area(rows: range, columns: range) -> CellRange:
    return CellRange(min_row=rows[0] + 1, max_row=rows.stop, min_col=columns[0] + 1, max_col=columns.stop)


def _in_whole_pixels(points: int) -> float:
    return round(points / _PIXEL_POINTS) * _PIXEL_POINTS
