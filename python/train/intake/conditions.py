"""The conditions that --where takes, such as status!=void, channel=web,app or price>0."""

import csv
import re
from dataclasses import dataclass
from typing import Self

from train.errors import ShelfcastError


@dataclass(frozen=True)
class Condition:
    text: str
    column: str
    sign: str
    values: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> Self:
        if match := re.fullmatch(r"([^!<>=]+)(!=|<>|<=|>=|==?|<|>)(.*)", text.strip()):
            sign = {"==": "=", "<>": "!="}.get(match[2], match[2])
            cells = next(csv.reader([match[3].replace("\r", " ")], skipinitialspace=True)) or [""]
            values = tuple(re.sub("^'(.*)'$", r"\1", cell.strip()) for cell in cells)
            condition = cls(text, match[1].strip(' "'), sign, values)
            if condition.column and (not condition.compares or re.fullmatch(r" *-?[0-9]+(\.[0-9]+)?", match[3])):
                return condition
        raise ShelfcastError(
            f"--where '{text}' is no condition. Write it like 'status!=void', 'channel=web,app' or 'price>0'."
        )

    @property
    def compares(self) -> bool:
        return self.sign not in ("=", "!=")
