"""The parts of an Office file, whose names hold in any letter case and with either slash."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree


def _plain(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.names = {_plain(name): name for name in archive.namelist()}

    def __contains__(self, name: str) -> bool:
        return _plain(name) in self.names

    def read(self, name: str) -> bytes:
        return self.archive.read(self.names[_plain(name)])

    def links(self, workbook: str) -> dict[str, str]:
        """The workbook's parts, by the ids that it knows them by."""
        links = ElementTree.fromstring(self.read(f"xl/_rels/{workbook}.rels"))
        return {
            link.get("Id", ""): posixpath.join("/xl", link.get("Target", "").replace("\\", "/"))
            for link in links
        }

    def respelt(self) -> bytes | None:
        """The file again for a stricter reader, or None if it is spelt as Excel spells it."""
        rels = "xl/_rels/workbook.xml.rels"
        targets = re.findall(r'Target="([^"]*)"', self.read(rels).decode(errors="replace"))
        names = "\n".join([*self.names.values(), *targets])
        if not re.search(r"\\|^/?(?!xl/)(?i:xl/)|^/(?!xl/)", names, re.MULTILINE):
            return None
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name in self.names:
                part = self.read(name)
                if name == rels:
                    part = re.sub(rb'(?<=Target=")[^"]*', lambda m: m[0].replace(b"\\", b"/").lower(), part)
                archive.writestr(name, part)
        return content.getvalue()
