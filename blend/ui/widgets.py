"""Small widgets that every page uses. All user text passes through `md` or a table."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.errors import Remark
from blend.i18n import _, language, speaking
from blend.reports.excel.writer import MIME
from blend.reports.listings.listing import Listing
from blend.reports.listings.reading_listings import remarks_listing
from blend.reports.listings.scorecard_listing import NOTES
from blend.ui import state
from blend.ui.download_expiry import expire_soon

STYLED_CELLS = 20_000  # past this, the browser formats the numbers
Records = list[dict[str, Any]]
# Each match ends in a character to escape. A needless escape would be read out as part of a widget's name.
_ACTED_ON = re.compile(
    r"""[\\`*\[\]$~|]
    | (?<![^\W_])_ | _(?![^\W_])          # except inside a word
    | [<:](?=\S)                          # a tag or a directive
    | &(?=\#?\w+;)
    | (?<![^\r\n])[ \t]*(?:[#>+=-]|\d+[.)](?!\S))  # a heading, quotation, rule or list
    | \#(?=\#*[ \t]*(?![^\r\n]))          # the end of a heading
    """,
    re.VERBOSE,
)


def md(text: object) -> str:
    """Escapes text so that Markdown shows it as it is. An invisible joiner stops icons, links and arrows."""
    plain = re.sub(r"(:(?=\S)|@|www(?=\.)|[<>-](?=[->=]))", "\\1\u2060", str(text), flags=re.IGNORECASE)
    return _ACTED_ON.sub(lambda found: f"{found[0][:-1]}\\{found[0][-1]}", plain)


def subtitle(title: str) -> None:
    st.markdown(f"**{md(title)}**", width="stretch")


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    store: Callable[[Any], object],
    **options: Any,
) -> Any:
    """Draws a widget that shows `value` and hands each change to `store`."""
    if "format_func" in options:  # the browser remembers the words, not the value
        key = f"{key}-{language()}"
    # On another page, or after a run that stopped before it, the browser draws the widget anew.
    # Unless it is told the value again, it shows zero and sends that back as if it were typed.
    drawn = st.session_state.setdefault("drawn-on", {})
    page, run = st.session_state.get("page"), st.session_state.get("run", 0)
    on_screen = drawn.get(key) in ((page, run), (page, run - 1))
    if not on_screen or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    drawn[key] = page, run
    if "help" in options:
        options["help"] = md(options["help"])
    return widget(md(label), key=key, on_change=lambda: store(st.session_state[key]), **options)


def remembered(widget: Callable[..., Any], label: str, key: str, default: Any, **options: Any) -> Any:
    """Draws a widget whose value outlives a page change, kept in the workspace under `key`."""
    view_values = state.current().view_values
    value = view_values.get(key, default)
    if "options" in options:
        if isinstance(default, list):
            value = [item for item in value if item in options["options"]]
        elif value not in options["options"]:
            value = default
    return bound(widget, label, key, value, partial(view_values.__setitem__, key), **options)


def choose(
    label: str, key: str, names: Mapping[Any, object], help: str, default: Any = None, **options: Any
) -> Any:
    shown = {value: str(name) for value, name in names.items()}
    first = next(iter(shown)) if default is None else default
    return remembered(
        st.selectbox,
        label,
        key,
        first,
        options=list(shown),
        format_func=shown.get,
        help=help,
        **{"width": 260, **options},
    )


def choose_characteristic(key: str) -> str:
    return str(
        choose(
            _("Characteristic"),
            key,
            CHARACTERISTIC_NAMES,
            _("The characteristic that the chart shows."),
            "micronaire",
        )
    )


def choose_blend(key: str, blends: Sequence[str], label: str = "") -> str:
    return str(choose(label or _("Blend"), key, {name: name for name in blends}, _("The blend to look at.")))


def open_tab(key: str, labels: Mapping[str, str]) -> Iterator[str]:
    """Draws the tabs and yields, inside it, the name of the open one. The others cost nothing."""
    workspace, names = state.current(), list(labels)
    view_values = workspace.view_values
    widget_key = f"{key}-{language()}-{len(names)}-{workspace.resets[key]}"
    if widget_key not in st.session_state:
        view_values[f"{key}-first"] = view_values.get(key)
    first = labels.get(view_values.get(f"{key}-first", ""))
    tabs = st.tabs(list(labels.values()), default=first, key=widget_key, on_change="rerun")
    for name, tab in zip(names, tabs, strict=True):
        if tab.open:
            view_values[key] = name
            with tab:
                yield name


def section(label: str, key: str, expanded: bool = False) -> Iterator[None]:
    """Draws a fold and, only while it is open, yields inside it."""
    view_values, widget_key = state.current().view_values, f"{key}-{language()}"
    if widget_key not in st.session_state:
        view_values[f"{key}-first"] = view_values.get(key, expanded)
    fold = st.expander(
        md(label), view_values.get(f"{key}-first", expanded), key=widget_key, on_change="rerun"
    )
    view_values[key] = fold.open
    if fold.open:
        with fold:
            yield


def show_listing(listing: Listing, **options: Any) -> None:
    """A table under its title. An empty one is left out."""
    if listing.rows:
        subtitle(listing.title)
        table(listing, **options)


def switch_tab(key: str, name: str) -> None:
    workspace = state.current()
    workspace.view_values[key] = name
    workspace.reset_widgets(key)


def _distinct(columns: Sequence[str]) -> list[str]:
    """Makes column names unique with invisible characters, as a blend may be called like a column."""
    names: list[str] = []
    for name in columns:
        names.append(name + "\u2060" * sum(other.rstrip("\u2060") == name for other in names))
    return names


def table(listing: Listing, **options: Any) -> None:
    """Draws a table that sorts by value and shows numbers in the chosen language."""
    titles = [heading.in_currency(state.current().mill.currency) for heading in listing.headings]
    frame = pd.DataFrame(listing.rows, columns=_distinct(titles))
    numeric = listing.numeric_columns
    for index, name in enumerate(frame.columns):
        if index not in numeric:
            frame[name] = [listing.headings[index].shown(row[index]) for row in listing.rows]
    shown: Any = frame
    if frame.size <= STYLED_CELLS:
        formats: Any = {frame.columns[index]: listing.headings[index].shown for index in numeric}
        shown = frame.style.format(formats, na_rep="")
    st.dataframe(shown, hide_index=True, placeholder="", alt=listing.title, **options)


def prose_table(listing: Listing) -> None:
    """Draws a table whose cells wrap, for listings that hold sentences."""
    rows = [[md(cell) for cell in row] for row in listing.text_rows]
    st.table(
        pd.DataFrame(rows, columns=_distinct([md(name) for name in listing.columns])),
        hide_index=True,
        border="horizontal",
    )


def show_scorecard(listing: Listing) -> None:
    subtitle(listing.title)
    prose_table(listing)
    st.caption(md(NOTES))


def show_problems(problems: Sequence[Remark], lead: str = "") -> None:
    if len(problems) == 1 and not problems[0].place.cell:
        st.error(md(f"{lead} {problems[0]}".strip()), icon=":material/error:")
        return
    problem_count = _("Problems found: {count}.", count=len(problems))
    st.error(md(f"{lead} {problem_count}".strip()), icon=":material/error:")
    show_remarks(problems)


def show_remarks(remarks: Sequence[Remark]) -> None:
    with st.container(height=380 if len(remarks) > 8 else "content", border=False):
        prose_table(remarks_listing(_("Problems"), remarks))


def download(label: str, file_name: str, make: Callable[[], bytes], help: str, **options: Any) -> None:
    """Draws a download button. The file is made on a click, in a thread that must be told the language."""
    spoken = language()

    def content() -> bytes:
        with speaking(spoken):
            made = make()
        expire_soon()
        return made

    options = {"mime": MIME, "icon": ":material/download:", **options}
    st.download_button(md(label), content, file_name, help=md(help), on_click="ignore", **options)


def editor(
    key: str,
    records: Records,
    columns: Mapping[str, Any],
    store: Callable[[Records], None],
    types: Mapping[str, str],
    **options: Any,
) -> None:
    """Draws a grid that hands all its rows to `store` at each change, before the page is drawn again.

    The grid keeps its first rows for as long as it is on screen: feeding its edits back in loses some.
    """
    grids = st.session_state.setdefault("grid-rows", {})
    for gone in [other for other in grids if other not in st.session_state]:
        del grids[gone]
    first, columns, types = grids.setdefault(key, (records, columns, types))

    spoken = language()

    def changed() -> None:
        edits = st.session_state[key]
        edited = {int(index): change for index, change in edits["edited_rows"].items()}
        kept = [
            row | edited.get(index, {})
            for index, row in enumerate(first)
            if index not in edits["deleted_rows"]
        ]
        with speaking(spoken):  # a callback runs before the page sets the language
            store(kept + [dict.fromkeys(columns) | row for row in edits["added_rows"]])

    frame = pd.DataFrame(first, columns=list(columns)).astype(dict(types))
    st.data_editor(
        frame, column_config=columns, key=key, on_change=changed, hide_index=True, placeholder="", **options
    )
