"""The tables of the `data` command."""

from itertools import groupby

from brexitlab.present.sheet import Sheet
from brexitlab.tables import Table
from brexitlab.tables.named import catalogue, is_here, store
from brexitlab.tables.named.catalogue import Entry, megabytes, spans
from brexitlab.tables.named.download import is_offline


def listing() -> Sheet:
    """Each publisher's years, size and licence, and which years are here."""
    rows = []
    for publisher, group in groupby(catalogue.entries(), lambda entry: entry.publisher):
        entries = list(group)
        here = spans(entry.year for entry in entries if is_here(entry.name))
        years = spans(entry.year for entry in entries)
        rows.append(
            (
                publisher.name,
                publisher.title,
                years,
                _size(entries),
                here or "no",
                publisher.licence,
            )
        )
    notes = [
        "Use one as NAME:YEAR wherever a table is taken: brexitlab compare --table wiod_small:2011",
        "A download marked * holds several years, which then need no other.",
        f"Tables are kept in {store.folder()}. Delete one with: brexitlab data NAME:YEAR --remove",
    ]
    if is_offline():
        notes.append("BREXITLAB_OFFLINE is set, so a table can be added only with --from FILE.")
    header = ("name", "table", "years", "download", "here", "licence")
    return Sheet("Real tables", header, rows, notes=notes, text=(0, 1, 2, 3, 4, 5))


def _size(entries: list[Entry]) -> str:
    sizes = [entry.size for entry in entries]
    least, most = megabytes(min(sizes)), megabytes(max(sizes))
    size = most if least == most else f"{least.removesuffix(' MB')}-{most}"
    return size + "*" * (len(entries[0].years) > 1)


def arrival(table: Table) -> Sheet:
    """What a named table holds, and on what terms."""
    publisher = catalogue.find(table.name).publisher
    rows = [
        ("holds", f"{len(table.regions)} regions by {len(table.sectors)} sectors"),
        ("unit", f"{table.unit} {table.currency}".strip() or "not stated"),
        ("licence", publisher.licence),
        ("cite as", table.citation),
        ("try", f"brexitlab compare --table {table.name}"),
    ]
    header = ("table", f"{publisher.title}, {table.year}")
    return Sheet(f"{table.name} is here", header, rows, notes=table.notes, text=(0, 1))
