"""The parts of an Office file, whose names hold in any letter case and with either slash."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

_LINKS = "xl/_rels/workbook.xml.rels"


def _kind(link: ElementTree.Element) -> str:
    return link.get("Type", "").rpartition("/")[2]


def _plain(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.names = {_plain(name): name for name in archive.namelist()}
        self.rewritten: dict[str, bytes] = {}
        self.rewritten = self._in_excels_places()

    def _in_excels_places(self) -> dict[str, bytes]:
        """A workbook may lie anywhere in its package. Its parts get Excel's names; returns those written anew."""
        if "xl/workbook.xml" in self or "_rels/.rels" not in self:
            return {}
        main = (
            link.get("Target", "")
            for link in self._links_in("_rels/.rels")
            if _kind(link) == "officeDocument"
        )
        book = _plain(next(main, ""))
        if (
            not book.endswith(".xml")
            or book not in self
            or not re.search(rb"<(\w+:)?workbook\b", self.read(book)[:2000])
        ):
            return {}
        folder, name = posixpath.split(book)
        links, names = (
            self._links_in(posixpath.join(folder, "_rels", f"{name}.rels")),
            {"xl/workbook.xml": self.names[book]},
        )
        for number, link in enumerate(links):
            if (part := _plain(posixpath.join("/", folder, link.get("Target", "")))) in self:
                kind = _kind(link)
                link.set(
                    "Target",
                    target := f"{kind}.xml"
                    if kind in ("styles", "sharedStrings")
                    else f"{kind}s/{number}.xml",
                )
                names[_plain(f"xl/{target}")] = self.names[part]
        self.names = names | {_LINKS: _LINKS, "_rels/.rels": "_rels/.rels"}
        root = self._links_in("_rels/.rels")
        for link in root:
            link.set("Target", "xl/workbook.xml")
        return {_LINKS: ElementTree.tostring(links), "_rels/.rels": ElementTree.tostring(root)}

    def rewrite(self, name: str, content: bytes) -> None:
        self.rewritten[_plain(name)] = content

    def _links_in(self, name: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.read(name))

    def __contains__(self, name: str) -> bool:
        return _plain(name) in self.names

    def read(self, name: str) -> bytes:
        return self.rewritten.get(_plain(name)) or self.archive.read(self.names[_plain(name)])

    def links(self, workbook: str) -> dict[str, str]:
        """The workbook's parts, by the ids that it knows them by."""
        links = self._links_in(f"xl/_rels/{workbook}.rels")
        return {
            link.get("Id", ""): posixpath.join("/xl", link.get("Target", "").replace("\\", "/"))
            for link in links
        }

    def respelt(self) -> bytes | None:
        """The file again for a stricter reader, or None if it is spelt as Excel spells it."""
        targets = re.findall(r'Target="([^"]*)"', self.read(_LINKS).decode(errors="replace"))
        names = "\n".join([*self.names.values(), *targets])
        if not self.rewritten and not re.search(r"\\|^/?(?!xl/)(?i:xl/)|^/(?!xl/)", names, re.MULTILINE):
            return None
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name in self.names:
                part = self.read(name)
                if name == _LINKS:
                    part = re.sub(rb'(?<=Target=")[^"]*', lambda m: m[0].replace(b"\\", b"/").lower(), part)
                archive.writestr(name, part)
        return content.getvalue()
