"""Time and peak memory of reading synthetic bale lists."""

from __future__ import annotations

import csv
import tempfile
from pathlib import Path
from random import Random

from openpyxl import Workbook

import blend
from benchmarks.measure import measured


def _rows(count: int) -> list[list[object]]:
    random = Random(count)
    rows: list[list[object]] = [
        ["FARDO", "LOTE", "PROCED", "MIC", "CG", "UHML", "RES", "UI", "Rd", "+b", "PESO"]
    ]
    for number in range(count):
        grade = f"{random.choice([11, 21, 22, 31, 32, 41])}-{random.randint(1, 4)}"
        readings = [(1.05, 1.25), (26, 33), (79, 85), (72, 82), (7, 10), (180, 220)]
        rows.append(
            [
                f"{number:020d}",
                f"L{number // 110}",
                random.choice(["MT", "BA", "GO"]),
                round(random.uniform(2.8, 5.2), 2),
                grade,
                *(round(random.uniform(*ends), 2) for ends in readings),
            ]
        )
    return rows


def _write(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(_rows(count))
    else:
        book = Workbook(write_only=True)
        sheet = book.create_sheet("Romaneio")
        for row in _rows(count):
            sheet.append(row)
        book.save(path)


def _bales_read(path: Path) -> int:
    return sum(blend.read_case("sample", stock=path).application().stock.values())


def main() -> None:
    print("| file | bales read | seconds | peak MB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("csv", "xlsx"):
            for count in (50_000, 100_000, 200_000):
                path = Path(folder) / f"bales.{kind}"
                measured(_write, path, count)
                bales, seconds, megabytes = measured(_bales_read, path)
                print(f"| {kind} | {bales:,} | {seconds:.1f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
