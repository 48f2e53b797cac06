"""What is wrong with the input, and where."""

from __future__ import annotations

from dataclasses import dataclass

from blend.i18n import Text


@dataclass(frozen=True)
class Place:
    file: str = ""
    sheet: str = ""
    cell: str = ""

    def __str__(self) -> str:
        sheet = Text("sheet {sheet}", sheet=self.sheet) if self.sheet else ""
        cell = Text("cell {cell}", cell=self.cell) if self.cell else ""
        return ", ".join(str(part) for part in (self.file, sheet, cell) if part)


@dataclass(frozen=True)
class Remark:
    """An error or a warning. The text ends with the remedy."""

    text: Text
    place: Place = Place()

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if str(self.place) else str(self.text)


class InputError(ValueError):
    """The input cannot be used. `problems` lists every reason found."""

    def __init__(self, *problems: Remark | Text) -> None:
        super().__init__(*problems)
        self.problems = tuple(item if isinstance(item, Remark) else Remark(item) for item in problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(file: str, text: Text, sheet: str = "") -> InputError:
    """The error for a file, or a sheet, that cannot be used at all."""
    return InputError(Remark(text, Place(file, sheet)))
