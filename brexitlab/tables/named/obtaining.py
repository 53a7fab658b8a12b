"""Get a named table: from the store, from its publisher, or from a file that a user fetched."""

import hashlib
import logging
from contextlib import suppress
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.tables._common import blaming, listed, plain
from brexitlab.tables.cells.files import unpacking
from brexitlab.tables.dating import year_in, years_spanned
from brexitlab.tables.named import catalogue, store
from brexitlab.tables.named.catalogue import Entry, megabytes
from brexitlab.tables.named.download import download, is_offline, is_web_page
from brexitlab.tables.sources import from_path
from brexitlab.tables.table import Table

logger = logging.getLogger(__name__)


def named_table(name: PathLike, year: int | None = None) -> Table:
    """The table NAME:YEAR, which is downloaded if this is its first use."""
    entry = catalogue.find(name, year)
    if (table := store.load(entry)) is not None:
        return table
    if not (_was_here(entry) or store.has(store.archive_file(entry))) and is_offline():
        raise _by_hand(entry, "is not here, and BREXITLAB_OFFLINE forbids downloads.")
    with store.locked():
        # Another process may have fetched it while this one waited.
        return store.load(entry) or _obtain(entry)


def adopt(name: PathLike, path: PathLike) -> Table:
    """Make NAME:YEAR from the publisher's file, or the folder into which a browser unpacked it."""
    entry = catalogue.find(name)
    with store.locked():
        return _keep(entry, Path(path).expanduser(), adopted=True)


def remove(name: PathLike) -> int:
    """Delete what is kept of NAME:YEAR, but never a user's own file. Gives the bytes freed."""
    entry = catalogue.find(name)
    with store.locked():
        return store.discard(entry)


def is_here(name: PathLike) -> bool:
    """Whether `name` is a named table that needs no download. It never raises."""
    with suppress(InputError):
        entry = catalogue.find(name)
        return store.has(store.table_file(entry)) or store.has(store.archive_file(entry))
    return False


def is_available(name: str) -> bool:
    """Whether NAME:YEAR is here or can be had. It is downloaded if need be; failure is silent."""
    catalogue.find(name)  # a misspelt name is still an error
    try:
        named_table(name)
    except InputError:
        return False
    return True


def _was_here(entry: Entry) -> bool:
    return store.has(store.table_file(entry)) or bool(store.receipt_of(entry))


def _obtain(entry: Entry) -> Table:
    receipt, archive = store.receipt_of(entry), store.archive_file(entry)
    lost = f"was here, but its copy in {store.folder()} is damaged or gone"
    if "path" in receipt:
        # A download might be another edition, and so change the user's results.
        original = Path(receipt["path"])
        with suppress(InputError):
            if _digest(original) == receipt.get("sha256"):
                logger.warning("%s %s. Making it again from %s.", entry.name, lost, original)
                return _keep(entry, original, adopted=True)
        raise InputError(
            f"{entry.name} {lost}, and {original}, which it was made from, has moved or changed. "
            f"Run `brexitlab data {entry.name} --from FILE`, or --remove it and download it."
        )
    if was_here := _was_here(entry):
        logger.warning("%s %s.", entry.name, lost)
    if store.has(archive):
        try:
            return _keep(entry, archive)
        except InputError as error:
            logger.warning("%s", error)
    if is_offline():
        state = lost if was_here else "is not here"
        raise _by_hand(entry, f"{state}, and BREXITLAB_OFFLINE forbids downloads.")
    return _fetch(entry)


def _fetch(entry: Entry) -> Table:
    publisher = entry.publisher
    years = f" for all of {catalogue.spans(entry.years)}" if len(entry.years) > 1 else ""
    # As a warning, this is seen in a notebook too.
    logger.warning(
        f"Downloading {entry.name} ({publisher.title}), about {megabytes(entry.size)}{years}, "
        f"to keep in {store.folder()}. Licence: {publisher.licence}."
    )
    try:
        # Under its own name, from which a reader learns the year and the format.
        with TemporaryDirectory(dir=store.folder(), prefix=store.SCRATCH) as scratch:
            file = Path(scratch, entry.file)
            download(entry, file)
            table = _keep(entry, file)
            if len(entry.years) > 1:
                file.replace(store.archive_file(entry))
            return table
    except InputError as error:
        trouble = str(error).replace(str(file), entry.file)
    except OSError as error:
        trouble = f"{store.folder()} cannot be written to ({error.strerror})."
    raise _by_hand(entry, f"could not be downloaded: {trouble}")


def _by_hand(entry: Entry, trouble: str) -> InputError:
    return InputError(
        f"{entry.name} {trouble} To get it with a browser:\n"
        f"  1. Open {entry.publisher.page}\n"
        f"  2. Download {entry.file}, about {megabytes(entry.size)}. It was last seen at\n"
        f"     {entry.url}\n"
        f"  3. Run: brexitlab data {entry.name} --from {entry.file}"
    )


def _digest(path: Path) -> str:
    """A file's SHA-256. A folder has none."""
    with unpacking(str(path)):
        if path.is_dir():
            return ""
        with path.open("rb") as file:
            if is_web_page(file.peek(1024)):
                raise InputError(f"{path}: is a web page, not a table. Download the file again.")
            return hashlib.file_digest(file, "sha256").hexdigest()


def _keep(entry: Entry, path: Path, *, adopted: bool = False) -> Table:
    """Convert a publisher's file, credit it, and put it in the store."""
    digest = _digest(path)
    with blaming(str(path)):
        notes = _verify(entry, path, digest)
        logger.info("Converting %s, which is done once", entry.name)
        table = from_path(path, entry.year, None, None)
        _require_same_publisher(entry, table)
    years = (year_in(path.name), *years_spanned(path.name))
    if digest and years[0] and entry.year not in years:
        notes.append(f"The table is taken to be of {entry.year}, though its file is {path.name}.")
    credit = [entry.publisher.citation.format(date=date.today())]
    if entry.edition and (not adopted or digest == entry.sha256 != ""):
        credit.append(entry.edition)
    table = table.replace(
        name=entry.name,
        source=entry.name,
        citation=", ".join(credit),
        notes=(*notes, *table.notes),
    )
    origin = {"path": str(path.resolve())} if adopted else {}
    store.save(entry, table, {"sha256": digest, **origin})
    return table


def _verify(entry: Entry, path: Path, digest: str) -> list[str]:
    """Refuse a pinned file with another checksum. Of any other file, that makes a note."""
    if digest == entry.sha256 or not entry.sha256:
        return []
    if entry.publisher.pinned:
        twins = [other.name for other in catalogue.entries() if other.sha256 == digest != ""]
        raise InputError(
            f"by its checksum this is {twins[0]}, not {entry.name}."
            if twins
            else f"its checksum is not that of {entry.file}, which never changes."
        )
    if not path.name.lower().endswith(Path(entry.file).suffix.lower()):
        return []  # unpacked, or in another of the publisher's formats
    return [
        f"The file of {entry.name} has another checksum than the one on record (SHA-256 "
        f"{digest[:12]}, not {entry.sha256[:12]}): it may be a revision or another edition."
    ]


def _require_same_publisher(entry: Entry, table: Table) -> None:
    """Refuse to give one table the name and credit of another."""
    expected = entry.publisher.households
    if expected and set(map(plain, expected)).isdisjoint(map(plain, table.categories)):
        raise InputError(
            f"this is not {entry.name}: its final uses are {listed(table.categories)}, without "
            f"{expected[0]}. Any table can be used by its path, with --table FILE."
        )
