"""openpyxl as the other party: `read FILE` prints a workbook's cells as JSON, and `write FILE` makes a workbook."""

import datetime
import json
import sys

import openpyxl
from openpyxl.utils.escape import unescape


def read(path: str) -> None:
    sheet = openpyxl.load_workbook(path).worksheets[0]
    # openpyxl leaves the _xHHHH_ escapes of inline strings to its caller.
    rows = [
        [{"text": unescape(cell.value), "type": cell.data_type, "format": cell.number_format} for cell in row]
        for row in sheet.iter_rows()
    ]
    json.dump(rows, sys.stdout)


def write(path: str) -> None:
    book = openpyxl.Workbook()
    book.worksheets[0].append(["A cover"])
    book.worksheets[0].append(["Exported in 1997"])
    sheet = book.create_sheet("Books")
    sheet.append(["Title above"])
    sheet.merge_cells("A1:C1")
    sheet.append([])
    sheet.append(["007", " Röda\n<rummet> & 😀 ", None, 1897, 0.1 + 0.2, False, "=1+1", "#N/A"])
    sheet.append([datetime.date(1897, 3, 4), datetime.datetime(1997, 3, 4, 10, 30, 15), datetime.time(9, 5), 7])
    sheet["D4"].number_format = "000"
    book.save(path)


if __name__ == "__main__":
    {"read": read, "write": write}[sys.argv[1]](sys.argv[2])
