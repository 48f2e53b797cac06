"""A specification with the blends side by side, each over its own LIE, Std, LSE, LIL and LSL."""

from __future__ import annotations

from dataclasses import dataclass, field

from blend.i18n import Text
from blend.reading.layouts.common import (
    HEADER_ROWS,
    Hint,
    SheetTable,
    header_at,
    is_note,
    is_statistic,
    is_total,
    is_units,
    merged_sources,
    missing_columns,
    skip_note,
    texts_in,
)
from blend.reading.sheet import Sheet
from blend.tables.cells import Cell, as_text, is_blank
from blend.tables.columns import Table
from blend.tables.names import characteristic_called, looks_like_a_class
from blend.tables.rows import At, Findings, Row

_Merged = dict[tuple[int, int], tuple[int, int]]
_Label = tuple[Cell, At]


@dataclass
class _Group:
    """The columns of one blend."""

    columns: dict[str, int] = field(default_factory=dict)
    blend: _Label | None = None


def read_wide(sheet: Sheet, table: Table, hint: Hint | None, findings: Findings) -> SheetTable | None:
    merged = merged_sources(sheet)
    for head in range(min(len(sheet.rows), HEADER_ROWS)):
        groups = _groups(sheet, head, table, hint, merged)
        if groups and "blend" not in header_at(sheet, head, table, hint).columns:
            parsed = SheetTable(
                table, sheet, Text("Blends side by side"), {"characteristic": "", "class": ""}
            )
            _read_blocks(parsed, head, groups, hint, merged, findings)
            return parsed
    return None


def _share_column(text: str, table: Table, hint: Hint | None) -> str | None:
    name = hint.columns[text] if hint and text in hint.columns else (table.recognise(text) or ("",))[0]
    return name if name in table.by_name and table.by_name[name].kind == "percent" else None


def _with_blend(text: str, table: Table, hint: Hint | None) -> tuple[str | None, str]:
    """Returns the column that a header names, and the blend if it names that too, as in "Azul LIL"."""
    if name := _share_column(text, table, hint):
        return name, ""
    words = text.replace("_", " ").split()
    for cut in range(1, len(words)):
        before, after = " ".join(words[:cut]), " ".join(words[cut:])
        for header, blend in ((after, before), (before, after)):
            if name := _share_column(header, table, hint):
                return name, blend.strip(" -:/()")
    return None, ""


def _groups(sheet: Sheet, head: int, table: Table, hint: Hint | None, merged: _Merged) -> list[_Group]:
    groups: list[_Group] = []
    for c, text in texts_in(sheet, head).items():
        name, blend = _with_blend(text, table, hint)
        if name:
            last = groups[-1] if groups else None
            if not last or name in last.columns or blend != (last.blend[0] if last.blend else ""):
                groups.append(_Group(blend=(blend, (head, c)) if blend else None))
            groups[-1].columns[name] = c
    if not any(len(group.columns) > 1 for group in groups) or min(groups[0].columns.values()) == 0:
        return []
    unnamed = [group for group in groups if not group.blend]
    for row in range(head - 1, max(head - 4, -1), -1) if unnamed else ():
        labels = [_labels_over(sheet, row, group, merged) for group in unnamed]
        if any(len(over_group) == 1 for over_group in labels) and (
            len({str(over_group) for over_group in labels}) > 1 or len(labels) == 1
        ):
            for group, over_group in zip(unnamed, labels, strict=True):
                group.blend = (
                    over_group[0] if len(over_group) == 1 else ("", (row, min(group.columns.values())))
                )
            break
    return groups if all(group.blend for group in groups) else []


def _labels_over(sheet: Sheet, row: int, group: _Group, merged: _Merged) -> list[_Label]:
    span = range(min(group.columns.values()), max(group.columns.values()) + 1)
    places = (merged.get((row, c), (row, c)) for c in span)
    return list({cell: (cell, at) for at in places if not is_blank(cell := sheet.cell(*at))}.values())


def _read_blocks(
    parsed: SheetTable,
    head: int,
    groups: list[_Group],
    hint: Hint | None,
    merged: _Merged,
    findings: Findings,
) -> None:
    """More blends may follow below, under a head of their own."""
    sheet, heads = parsed.source, {head: groups}
    for row in range(head + 1, len(sheet.rows)):
        names = sum(bool(_with_blend(text, parsed.table, hint)[0]) for text in texts_in(sheet, row).values())
        if names > 1 and (more := _groups(sheet, row, parsed.table, hint, merged)):
            heads[row] = more
    for (row, block_groups), end in zip(heads.items(), [*list(heads)[1:], len(sheet.rows)], strict=True):
        if end in heads:  # stop above the next block's names
            end = min(
                group.blend[1][0] for group in heads[end] if group.blend and isinstance(group.blend[1], tuple)
            )
        _check_head(parsed, row, block_groups, findings)
        _read_body(parsed, range(row + 1, end), block_groups, merged, findings)
    parsed.headers["blend"] = ", ".join(dict.fromkeys(str(row["blend"]) for row in parsed.rows))


def _check_head(parsed: SheetTable, head: int, groups: list[_Group], findings: Findings) -> None:
    texts = texts_in(parsed.source, head)
    for group in groups:
        parsed.headers |= {name: texts[c] for name, c in group.columns.items() if name not in parsed.headers}
        if lacking := missing_columns(parsed.table, {"blend", "characteristic", "class", *group.columns}):
            findings.error(
                parsed.source.place(head, min(group.columns.values())),
                Text(
                    "This blend lacks the column {missing}. Add it, or mend its header.",
                    missing=[parsed.table.by_name[name].header for name in lacking],
                ),
            )
    read = {c for group in groups for c in group.columns.values()}
    parsed.ignored += [text for c, text in texts.items() if c > min(read) and c not in read]


def _read_body(
    parsed: SheetTable, rows: range, groups: list[_Group], merged: _Merged, findings: Findings
) -> None:
    sheet, left = parsed.source, min(groups[0].columns.values())
    characteristic: _Label = ("", 0)
    for index in rows:
        places = dict.fromkeys(merged.get((index, c), (index, c)) for c in range(left))
        labels: list[_Label] = [(cell, at) for at in places if not is_blank(cell := sheet.cell(*at))]
        shares = [
            {name: _share(sheet, (index, c), left, merged) for name, c in group.columns.items()}
            for group in groups
        ]
        filled = [cell for blend_shares in shares for cell in blend_shares.values() if not is_blank(cell)]
        if any(is_total(cell) or (is_statistic(cell) and len(labels) == 1) for cell, _at in labels) or (
            not labels and is_units(filled)
        ):
            continue
        if (
            not filled
            and is_note(sheet, index)
            and not characteristic_called(str(labels[0][0] if labels else ""))
        ):
            skip_note(sheet, index, findings)
            continue
        characteristic, item = _row_labels(labels, characteristic, left)
        if (
            not filled
            and len(labels) == 1
            and item == labels[0]
            and _is_heading(as_text(item[0]), characteristic)
        ):
            characteristic = item  # not one that we know, which the rows under it will report
        for group, blend_shares in zip(groups, shares, strict=True):
            if group.blend and not all(map(is_blank, blend_shares.values())):
                named = {"blend": group.blend, "characteristic": characteristic, "class": item}
                cells = {name: at for name, (_cell, at) in named.items()} | group.columns
                parsed.rows.append(
                    Row(
                        sheet,
                        index,
                        cells,
                        {name: cell for name, (cell, _at) in named.items()} | blend_shares,
                    )
                )


def _is_heading(text: str, characteristic: _Label) -> bool:
    return not looks_like_a_class(text) and characteristic_called(str(characteristic[0])) != "origin"


def _row_labels(labels: list[_Label], above: _Label, left: int) -> tuple[_Label, _Label]:
    """Finds the characteristic and the class, which stand in two cells, in one, or under a heading."""
    named = next((i for i, (cell, _at) in enumerate(labels) if characteristic_called(str(cell))), None)
    if named is not None:
        return labels[named], labels[named + 1] if len(labels) > named + 1 else ("", left - 1)
    if len(labels) > 1:
        return labels[-2], labels[-1]
    if not labels:
        return above, ("", left - 1)
    cell, at = labels[0]
    word, _space, rest = str(cell).strip().partition(" ")
    return ((word, at), (rest, at)) if rest and characteristic_called(word) else (above, labels[0])


def _share(sheet: Sheet, at: tuple[int, int], left: int, merged: _Merged) -> Cell:
    """One dash may be merged over both limits. A heading merged over the whole row is no share."""
    source = merged.get(at, at)
    return sheet.cell(*source) if source[1] >= left else ""
