"""What a ledger keeps for one person: their drafts, and the files that wait for their word."""

from collections.abc import Callable, Sequence

from blend.mill.storage.codec import Json, pack, unpack
from blend.mill.storage.database import transaction
from blend.mill.storage.ledger import Ledger

Files = Sequence[tuple[str, bytes]]
_KEEP = "INSERT OR REPLACE INTO drafts (owner, number, content) VALUES (?, ?, ?)"
_DROP = "DELETE FROM drafts WHERE owner = ? AND number = ?"


def stored_drafts(ledger: Ledger, owner: str) -> dict[int, Json]:
    with transaction(ledger.path) as connection:
        rows = connection.execute(
            "SELECT number, content FROM drafts WHERE owner = ? ORDER BY number", (owner,)
        )
        return {number: unpack(content) for number, content in rows}


def change_stored(ledger: Ledger, owner: str, number: int, change: Callable[[Json | None], Json]) -> Json:
    """Reads, changes and writes a draft in one transaction. The change may give it another number."""
    with transaction(ledger.path, write=True) as connection:
        rows = connection.execute(
            "SELECT content FROM drafts WHERE owner = ? AND number = ?", (owner, number)
        )
        changed = change(next((unpack(content) for (content,) in rows.fetchall()), None))
        connection.execute(_DROP, (owner, number))
        connection.execute(_KEEP, (owner, changed["number"], pack(changed)))
    return changed


def change_everybodys(ledger: Ledger, change: Callable[[Json], Json]) -> None:
    with transaction(ledger.path, write=True) as connection:
        rows = connection.execute("SELECT owner, number, content FROM drafts").fetchall()
        connection.executemany(
            _KEEP, ((owner, n, pack(change(unpack(content)))) for owner, n, content in rows)
        )


def drop_draft(ledger: Ledger, owner: str, number: int) -> None:
    with transaction(ledger.path, write=True) as connection:
        connection.execute(_DROP, (owner, number))


def waiting_files(ledger: Ledger, owner: str) -> Files:
    """The files that a person uploaded and has not yet said what to do with."""
    with transaction(ledger.path) as connection:
        return connection.execute(
            "SELECT name, content FROM uploads WHERE owner = ? ORDER BY rowid", (owner,)
        ).fetchall()


def keep_waiting(ledger: Ledger, owner: str, files: Files) -> None:
    with transaction(ledger.path, write=True) as connection:
        connection.execute("DELETE FROM uploads WHERE owner = ?", (owner,))
        connection.executemany(
            "INSERT INTO uploads (owner, name, content) VALUES (?, ?, ?)", ((owner, *file) for file in files)
        )
