"""From a file's bytes to its sheets. The content decides the format, not the name."""

from __future__ import annotations

import io
import zipfile

from blend.domain.errors import InputError, refusal
from blend.i18n import Text
from blend.reading.formats.delimited import read_delimited
from blend.reading.formats.ods import read_ods
from blend.reading.formats.xls import read_xls
from blend.reading.formats.xlsx import read_xlsx
from blend.reading.memory import uncollected
from blend.reading.sheet import MAX_FILE_MB, MAX_UNPACKED_MB, Sheet

EXTENSIONS = ("xlsx", "xlsm", "xls", "ods", "csv", "tsv", "txt")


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
    try:
        if content.startswith(b"PK\x03\x04"):
            return _read_zipped(file, content)
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            return read_xls(file, content)
        return [read_delimited(file, content)]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a damaged file can raise anything, and a Rust panic is no Exception
        text = Text(
            "The file is damaged, has a password or is not a spreadsheet. Open it in Excel and save it as .xlsx."
        )
        raise refusal(file, text) from error


def _read_zipped(file: str, content: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 2**20:
            text = Text(
                "The file unpacks to more than {limit} MB. Keep only the sheets that are needed.",
                limit=MAX_UNPACKED_MB,
            )
            raise refusal(file, text)
        if archive.testzip():  # also catches a member that is larger than it declares
            raise zipfile.BadZipFile
        if "content.xml" in archive.namelist():
            return read_ods(file, archive)
        return read_xlsx(file, content, archive)
