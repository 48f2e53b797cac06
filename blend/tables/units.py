"""The unit of each column of readings, weights and prices. A header settles it; else the figures' size suggests it."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from statistics import median

from blend.domain.costs import USUAL_BALE_KG
from blend.domain.readings import PLAUSIBLE
from blend.i18n import Text
from blend.tables import lengths
from blend.tables.cross_checks import A_COLUMN, HEAVIEST_BALE, LIGHTEST_BALE, check_weights
from blend.tables.rows import Findings, ParsedTable, Row, is_saved
from blend.tables.words import fold

POUND = 0.45359237  # kg
LEAST_BALE_PRICE = 30  # in reais or dollars; under it, a price is by weight
_MOST_POUND_PRICE, _MOST_ARROBA_PRICE = 6, 300
_LEAST_KG_PRICE, _MOST_KG_PRICE = 1, 40  # beyond these, an earlier answer on the unit is asked again
_SAMPLED = 1000  # rows that tell a column's unit

_WITH_DECIMALS = ("micronaire", "strength", "uniformity", "rd", "plus_b")
_SCALES = {"units": 1, "tenths": 10, "hundredths": 100}
_SCALE_NAMES = {"units": Text("as written"), "tenths": Text("tenths"), "hundredths": Text("hundredths")}
_LENGTHS = {
    "mm": (lengths.MM, Text("millimetres")),
    "32nds": (lengths.THIRTY_SECOND, Text("32nds of an inch")),
    "100ths": (lengths.HUNDREDTH, Text("hundredths of an inch")),
    "mm-tenths": (lengths.TENTH_MM, Text("tenths of a millimetre")),
}
_WEIGHTS = {  # kilograms in the unit, and whether the figure is the whole row's
    "bale-kg": (1.0, False, Text("kg of one bale")),
    "lot-kg": (1.0, True, Text("kg of the whole lot")),
    "bale-lb": (POUND, False, Text("pounds of one bale")),
    "lot-lb": (POUND, True, Text("pounds of the whole lot")),
    "lot-t": (1000.0, True, Text("tonnes of the whole lot")),
}
_PRICES = {  # the words of a header, and the kilograms that the price buys
    "bale": (r"fardo|bale|paca", 0.0, Text("per bale")),
    "kg": (r"kgs?|quilos?|kilos?", 1.0, Text("per kg")),
    "lb-cents": (
        r"(c|cts?|usc|cents?|centavos)\W+(\w+ )?(lb|libra|pound)",
        100 * POUND,
        Text("cents per pound"),
    ),
    "lb": (r"lbs?|lp|libras?|pounds?", POUND, Text("per pound")),
    "arroba": (r"arrobas?", 15.0, Text("per arroba (15 kg)")),
    "t": (r"t|tons?|tonnes?|toneladas?", 1000.0, Text("per tonne")),
}
_BALE_WEIGHTS = (180, 190, 200, 210, 218, 227, 240)


def convert_units(parsed: ParsedTable, findings: Findings) -> None:
    """What we saved is in our units already, so its figures stand unless a person says otherwise."""
    columns = _Columns(parsed, findings)
    if parsed.table.lists_bales:
        columns.restore_decimal_marks()
        columns.lengths_to_mm()
        columns.weights_to_kg()
        check_weights(parsed, findings)
    elif "weight" in parsed.headers:  # it only serves the price, so a bad one is a missing one
        for row in parsed.rows:
            row.faults = tuple(fault for fault in row.faults if fault[0] != "weight")
    columns.prices_to_bales()


class _Columns:
    def __init__(self, parsed: ParsedTable, findings: Findings) -> None:
        self.parsed, self.findings, self.saved = parsed, findings, is_saved(parsed.source)

    def _sample(self, name: str) -> list[Row]:
        rows = (
            [row for row in self.parsed.rows if row.values.get(name)] if name in self.parsed.headers else []
        )
        return rows[:: len(rows) // _SAMPLED + 1]

    def _ask(
        self, name: str, row: Row, options: Mapping[str, Text], assumed: str, unfit: Collection[str] = ()
    ) -> str:
        text = Text(
            "In what unit is the column “{header}”, which holds {value}?",
            header=self.parsed.headers[name],
            value=row[name],
        )
        source, place = self.parsed.source, row.place(name)
        return self.findings.ask(source, f"{name}-unit", place, text, options, assumed, unfit) or assumed

    def _fitting_scales(self, name: str) -> dict[str, int]:
        rows, (low, high) = self._sample(name), PLAUSIBLE[name]
        return {unit: sum(low <= row[name] / by <= high for row in rows) for unit, by in _SCALES.items()}

    def restore_decimal_marks(self) -> None:
        """Some classing data leave them out. In a truck or late results, a figure or two may be mere slips."""
        fitting = {name: self._fitting_scales(name) for name in _WITH_DECIMALS}
        best = {name: max(counts, key=counts.__getitem__) for name, counts in fitting.items()}
        scaled = [name for name in _WITH_DECIMALS if best[name] != "units"]
        lacks_marks = "micronaire" in scaled and any(
            row[name] for row in self._sample("micronaire") for name in scaled[1:]
        )
        for name in scaled:
            rows = self._sample(name)
            may_be_slips = self.findings.takes_untested and len(rows) < A_COLUMN and not lacks_marks
            assumed = "units" if self.saved or may_be_slips else best[name]
            unfit = [unit for unit, count in fitting[name].items() if not count]
            by = _SCALES[self._ask(name, rows[0], _SCALE_NAMES, assumed, unfit)]
            for row in self.parsed.rows:
                if value := row.values.get(name):
                    row.values[name] = round(value / by, 6)

    def lengths_to_mm(self) -> None:
        if self.findings.in_mm or not (rows := self._sample("length")):
            return
        header, distinct = (
            self.parsed.headers["length"],
            {row["length"] for row in self.parsed.rows} - {None, 0},
        )
        figures = [length for row in self.parsed.rows if (length := row.values.get("length"))]
        unit = lengths.unit_of_list(header, figures)
        if unit != lengths.stated_unit(header) and (
            unit != lengths.MM or lengths.may_be_32nds(header, distinct)
        ):
            assumed = next(name for name, (factor, _title) in _LENGTHS.items() if factor == unit)
            options = {name: title for name, (_factor, title) in _LENGTHS.items()}
            usual, (low, high) = median(figures), PLAUSIBLE["length"]
            unfit = [name for name, (factor, _title) in _LENGTHS.items() if not low <= usual * factor <= high]
            unit = _LENGTHS[self._ask("length", rows[0], options, assumed, unfit)][0]
        in_mm = {length: lengths.in_mm(length, unit) for length in (0, *distinct)}
        for row in self.parsed.rows:
            row.values["length"] = in_mm.get(row.values.get("length"))

    def weights_to_kg(self) -> None:
        if not (rows := self._sample("weight")):
            return
        in_pounds = bool(re.search(r"\b(lbs?|libras?|pounds?)\b", fold(self.parsed.headers["weight"])))
        units = [unit for unit in _WEIGHTS if unit.endswith("lb") or not in_pounds]
        fitting = {
            unit: sum(LIGHTEST_BALE <= _bale_kg(row, unit) <= HEAVIEST_BALE for row in rows) for unit in units
        }
        # A few stray figures do not make pounds of a column that mostly reads well in kilograms.
        in_kg = [unit for unit in units if unit.endswith("kg") and 2 * fitting[unit] > len(rows)]
        unit = max(in_kg or units, key=fitting.__getitem__)
        of_lots = all((row["bales"] or 1) > 1 and row["weight"] > HEAVIEST_BALE for row in rows)
        if of_lots and not (fitting[unit] or in_pounds or self.saved):  # so it may be the count that is wrong
            unit = "lot-kg"
        if (
            self.saved and unit != "lot-kg"
        ):  # a lot's weight may be typed in; once shared out, it fits as a bale's
            unit = units[0]
        if unit != units[0] or 2 * fitting[unit] < len(rows):
            unfit = [other for other in units if fitting[unit] and not fitting[other]]
            unit = self._ask("weight", rows[0], {other: _WEIGHTS[other][2] for other in units}, unit, unfit)
        for row in self.parsed.rows if unit != "bale-kg" else ():
            if row["weight"]:
                row.values["weight"] = _bale_kg(row, unit)

    def prices_to_bales(self) -> None:
        if (rows := self._sample("price")) and (kg := _PRICES[self._price_unit(rows)][1]):
            if not self.parsed.table.lists_bales:
                self.weights_to_kg()
            self._by_weight("price", kg)
        if self._sample("price_per_kg"):
            self._by_weight(
                "price_per_kg", _PRICES[_stated(self.parsed.headers["price_per_kg"]) or "kg"][1] or 1
            )

    def _price_unit(self, rows: list[Row]) -> str:
        header, usual = self.parsed.headers["price"], median(row["price"] for row in rows)
        if stated := _stated(header):
            return stated
        if usual >= (LEAST_BALE_PRICE if self.saved or header == "price" else _MOST_ARROBA_PRICE):
            return "bale"
        # Small whole numbers with no weight beside them may only rank the piles.
        ranks = "weight" not in self.parsed.headers and not any(row["price"] % 1 for row in rows)
        by_weight = usual < LEAST_BALE_PRICE and not (self.saved or ranks)
        assumed = "bale" if not by_weight else "lb" if usual < _MOST_POUND_PRICE else "kg"
        per_kg = {unit: usual / (kg or USUAL_BALE_KG) for unit, (_words, kg, _title) in _PRICES.items()}
        unfit = [unit for unit, price in per_kg.items() if price > _MOST_KG_PRICE]
        unfit += [unit for unit, price in per_kg.items() if unit != "bale" and price < _LEAST_KG_PRICE]
        options = {unit: title for unit, (*_, title) in _PRICES.items()}
        return self._ask("price", rows[0], options, assumed, unfit)

    def _by_weight(self, name: str, kg: float) -> None:
        rows = [row for row in self.parsed.rows if row[name] is not None]
        if name == "price_per_kg":
            for row in rows if kg != 1 else ():
                row.values[name] = round(row[name] / kg, 6)
            rows, kg = [row for row in rows if row["price"] is None], 1
        unweighed = next((row for row in rows if not row["weight"]), None)
        weight = self._assumed_weight(name, unweighed) if unweighed else 0
        for row in rows:
            row.values["price"] = round(row[name] / kg * (row["weight"] or weight), 6)

    def _assumed_weight(self, name: str, row: Row) -> float:
        weighed = [other["weight"] for other in self._sample("weight")]
        usual = round(median(weighed)) if weighed else USUAL_BALE_KG
        text = Text(
            "A price by weight needs the bale's weight. What does a bale weigh where the file gives none?"
        )
        options = {str(kg): Text("{weight} kg", weight=kg) for kg in sorted({usual, *_BALE_WEIGHTS})}
        place = row.place(name)
        return float(
            self.findings.ask(self.parsed.source, "bale-weight", place, text, options, str(usual)) or usual
        )


def _bale_kg(row: Row, unit: str) -> float:
    kg, of_lot, _title = _WEIGHTS[unit]
    weight: float = row["weight"] * kg
    return round(weight / abs(row["bales"] or 1) if of_lot and weight > HEAVIEST_BALE else weight, 6)


def _stated(header: str) -> str | None:
    text = fold(header).replace("@", " arroba").replace("¢", " c").replace("_", " ")
    return next((unit for unit, (words, *_) in _PRICES.items() if re.search(rf"\b({words})\b", text)), None)
