"""Find the cells of an Excel workbook that hold an error, which its reader returns as empty."""

import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

ERROR_CELL = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*\br="([A-Z]+)(\d+)".*?>(#[^<]*)<', re.DOTALL)


def error_cells(path: Path, sheet: str) -> dict[tuple[int, int], str]:
    """Each error's text by row and column, from 0. Only .xlsx and .xlsm files tell."""
    try:
        with zipfile.ZipFile(path) as archive:
            listed = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
            (attributes,) = (element.attrib for element in listed if element.get("name") == sheet)
            (link,) = (value for name, value in attributes.items() if name.endswith("}id"))
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            (target,) = (element.attrib["Target"] for element in links if element.get("Id") == link)
            content = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    except (zipfile.BadZipFile, ElementTree.ParseError, KeyError, ValueError):
        return {}
    found = ERROR_CELL.findall(content) if b't="e"' in content else []
    return {(int(row) - 1, _column_number(letters)): text.decode() for letters, row, text in found}


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1
