"""Names a file that is no spreadsheet for what it is, with the remedy."""

from __future__ import annotations

import re

from blend.i18n import Text
from blend.reading.formats.package import Package

DAMAGED = Text("The file is damaged or is not a spreadsheet. Open it in Excel and save it as .xlsx.")
PASSWORD = Text("The file has a password. Open it in Excel, remove the password and save it again.")
NO_TABLE = Text(
    "This is a web page or an XML file with no table in it. Open it in Excel and save it as .xlsx, or ask for the spreadsheet."
)
_PDF = Text("This is a PDF, which cannot be read. Ask whoever sent it for the spreadsheet (.xlsx or CSV).")
_DOCUMENT = Text(
    "This is a document, such as Word's, not a spreadsheet. Copy its table into Excel and save it as .xlsx."
)
_IMAGE = Text(
    "This is an image, which cannot be read. Ask whoever sent it for the spreadsheet (.xlsx or CSV)."
)
_ARCHIVE = Text(
    "This is an archive of other files, such as a zip. Unpack it, and use the spreadsheets in it."
)
_NUMBERS = Text("This is a file of Apple's Numbers. Export it from there as .xlsx.")


def _database(kind: str) -> Text:
    return Text(
        "This is a database ({kind}), not a spreadsheet. Export its table as .xlsx or CSV.", kind=kind
    )


_BEGINNINGS = {
    rb"(\xef\xbb\xbf)?\s*%PDF-": _PDF,
    rb"SQLite format 3\0": _database("SQLite"),
    rb"....Standard (Jet|ACE) DB": _database("Access"),
    rb"[\x02-\x05\x30-\x32\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{8}\0\0": _database("dBase"),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM....\0{4}|RIFF....WEBP|....ftyp(hei|mif|avif)": _IMAGE,
    rb"Rar!\x1a|7z\xbc\xaf|\x1f\x8b|PK\x05\x06": _ARCHIVE,
    rb"\{\\rtf": _DOCUMENT,
}


def by_beginning(content: bytes) -> Text | None:
    return next((text for start, text in _BEGINNINGS.items() if re.match(start, content, re.DOTALL)), None)


def of_compound_file(content: bytes, error: BaseException) -> Text:
    """Old Office files, and new ones with a password, share one container."""
    if "EncryptedPackage".encode("utf-16-le") in content or "encrypted" in str(error):
        return PASSWORD
    return _DOCUMENT if "WordDocument".encode("utf-16-le") in content else DAMAGED


def of_zip(package: Package) -> Text:
    if any(name.startswith("xl/") for name in package.names):
        return DAMAGED
    if "[Content_Types].xml" in package or "content.xml" in package:
        return _DOCUMENT
    return _NUMBERS if "Index/Document.iwa" in package else _ARCHIVE
