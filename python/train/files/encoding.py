"""Open a text file, gzipped or not, in the encoding that it shows or that the user names."""

import codecs
import gzip
import io
import re
from pathlib import Path
from typing import IO, cast

from train.errors import ShelfcastError

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Python's surrogateescape turns each byte that it cannot decode into one of these.
STRAY_BYTE = re.compile("[\udc80-\udcff]")
WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
# Western text has an accent here and there. Other scripts come as runs of high bytes.
NOT_WESTERN = re.compile("[\udc80-\udcff]{4}|[\udc81\udc8d\udc8f\udc90\udc9d]")


class TextFile:
    """Text by whole lines, with every kind of line end as a newline."""

    def __init__(self, path: Path, encoding: str | None, warnings: list[str]) -> None:
        self.path, self.warnings = path, warnings
        self.lines_read = 0
        self._guessed = False
        with path.open("rb") as file:
            zipped = file.read(2) == b"\x1f\x8b"
        raw = cast(IO[bytes], gzip.open(path) if zipped else path.open("rb"))  # noqa: SIM115 (closed by close)
        self._named = _marked_encoding(raw.read(400)) or encoding
        raw.seek(0)
        self._text = io.TextIOWrapper(raw, self._named or "utf-8", errors="surrogateescape")

    def read_lines(self, characters: int) -> str:
        """About that many characters, up to the end of a line. Empty at the end of the file."""
        text = self._text.read(characters)
        if text and not text.endswith("\n"):
            text += self._text.readline().removesuffix("\n") + "\n"
        if not text.isascii() and (stray := STRAY_BYTE.search(text)):
            text = self._as_western(text, stray.start())
        self.lines_read += text.count("\n")
        return text

    def close(self) -> None:
        self._text.close()

    def _as_western(self, text: str, position: int) -> str:
        foreign = NOT_WESTERN.search(text)
        position = foreign.start() if foreign else position
        line = self.lines_read + text.count("\n", 0, position) + 1
        place = f"{self.path.name}, line {line}"
        if self._named not in (None, "utf-8-sig") or foreign:
            raise ShelfcastError(
                f"{place}: the text is not {self._named or 'UTF-8'}. Pass the file's --encoding, such as "
                "cp1252 (Western), cp1250 (Central European), cp1251 (Cyrillic), cp932 (Japanese) or gbk (Chinese)."
            )
        text = text.translate(WESTERN)
        if not self._guessed:
            example = text[max(position - 12, text.rfind("\n", 0, position) + 1) : position + 12].split("\n")[0]
            self.warnings.append(
                f'{place}: not UTF-8, so read as Windows-1252 ("{example}"). If that looks wrong, pass --encoding.'
            )
            self._guessed = True
        return text


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if start.startswith(mark):
            return encoding
    for encoding, high in (("utf-16-le", 1), ("utf-16-be", 0)):
        # Padding with NUL fills the low bytes too.
        if start[high::2].count(0) - start[1 - high :: 2].count(0) > len(start) / 4:
            return encoding
    return None
