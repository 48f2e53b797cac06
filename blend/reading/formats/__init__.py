"""From a file's bytes to its sheets. The content decides the format, not the name.

Each reader is imported when it is needed, as their libraries take longer to load than a CSV file does.
"""

from __future__ import annotations

import email
import io
import quopri
import re
import zipfile
from html import unescape

from blend.domain.errors import InputError, refusal
from blend.i18n import Text
from blend.reading.formats import foreign
from blend.reading.formats.delimited import read_delimited
from blend.reading.formats.encodings import decode
from blend.reading.formats.package import Package
from blend.reading.memory import uncollected
from blend.reading.sheet import MAX_FILE_MB, MAX_UNPACKED_MB, Sheet

EXTENSIONS = ("xlsx", "xlsm", "xlsb", "xls", "ods", "csv", "tsv", "txt", "prn")
PAGE_EXTENSIONS = ("xml", "htm", "html", "mht", "mhtml")
_COMPOUND = b"\xd0\xcf\x11\xe0"


def check_file_size(file: str, size: int) -> None:
    if size > MAX_FILE_MB * 2**20:
        raise refusal(
            file,
            Text(
                "The file is larger than {limit} MB. Keep only the sheets that are needed.", limit=MAX_FILE_MB
            ),
        )


@uncollected()
def read_sheets(file: str, content: bytes) -> list[Sheet]:
    check_file_size(file, len(content))
    if what_it_is := foreign.by_beginning(content):
        raise refusal(file, what_it_is)
    try:
        if content.startswith(b"PK\x03\x04"):
            return _read_zipped(file, content)
        if content.startswith(_COMPOUND):
            from blend.reading.formats.xls import read_xls

            return read_xls(file, content)
        is_web_archive = re.match(
            rb"(?i)(\xef\xbb\xbf)?([-\w]+:.*\n|[ \t].*\n){0,9}MIME-Version:", content[:2000]
        )
        if sheets := _read_web_archive(file, content) if is_web_archive else _read_text(file, content):
            return sheets
        raise refusal(file, foreign.NO_TABLE)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file can raise anything, and a Rust panic is no Exception
        text = foreign.of_compound_file(content, error) if content.startswith(_COMPOUND) else foreign.DAMAGED
        raise refusal(file, text) from error


def _read_text(file: str, content: bytes, charset: str = "") -> list[Sheet]:
    declared = re.search(
        rb"""(?i)<(?:meta|\?xml)[^>]*(?:charset|encoding)\s*=\s*["']?([-\w]+)""", content[:4000]
    )
    text, warnings = decode(file, content, charset or (declared[1].decode() if declared else ""))
    is_markup = re.match(r"\s*<[?!A-Za-z]", text)
    sheets = _read_markup(file, text) if is_markup else [read_delimited(file, text)]
    for sheet in sheets:
        sheet.warnings += warnings
    return sheets


def _read_markup(file: str, text: str) -> list[Sheet]:
    from blend.reading.formats.html import read_html
    from blend.reading.formats.spreadsheetml import NAMESPACE, read_spreadsheetml

    is_workbook = NAMESPACE in text and re.search(r"<(\w+:)?Workbook\s", text[:4000])
    return read_spreadsheetml(file, text) if is_workbook else read_html(file, text)


def _read_web_archive(file: str, content: bytes) -> list[Sheet]:
    """MHTML has a page for each sheet. Excel adds one for the tabs, and one that frames them."""
    sheets = []
    for part in email.message_from_bytes(content.removeprefix(b"\xef\xbb\xbf")).walk():
        page = part.get_payload(decode=True)
        is_sheet = part.get_content_type() == "text/html" and "tabstrip" not in part.get(
            "Content-Location", ""
        )
        if is_sheet and isinstance(page, bytes) and b"<frameset" not in page:
            sheets += _read_text(file, page, part.get_content_charset(""))
    names = re.findall(rb"<x:ExcelWorksheet>\s*<x:Name>([^<]*)", quopri.decodestring(content))
    for number, sheet in enumerate(sheets if len(sheets) > 1 else []):
        named = len(names) == len(sheets)
        sheet.name = unescape(decode(file, names[number])[0]) if named else str(number + 1)
    return sheets


def _read_zipped(file: str, content: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 2**20:
            text = Text(
                "The file unpacks to more than {limit} MB. Keep only the sheets that are needed.",
                limit=MAX_UNPACKED_MB,
            )
            raise refusal(file, text)
        package = Package(archive)
        manifest = "META-INF/manifest.xml"
        if any(member.flag_bits & 1 for member in archive.infolist()) or (
            manifest in package and b"encryption-data" in package.read(manifest)
        ):
            raise refusal(file, foreign.PASSWORD)
        if archive.testzip():  # also catches a member that is larger than it declares
            raise zipfile.BadZipFile
        if "xl/workbook.xml" in package:
            from blend.reading.formats.xlsx import read_xlsx

            return read_xlsx(file, content, package)
        if "xl/workbook.bin" in package:
            from blend.reading.formats.xlsb import read_xlsb

            return read_xlsb(file, package)
        if "content.xml" in package and (
            "mimetype" not in package or b"spreadsheet" in package.read("mimetype")
        ):
            from blend.reading.formats.ods import read_ods

            return read_ods(file, package)
        raise refusal(file, foreign.of_zip(package))
