"""A table's flows and labels, checked and frozen."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from brexitlab._notes import Caveat, reworded
from brexitlab.errors import InputError, unknown
from brexitlab.numerics.arrays import Floats
from brexitlab.tables._common import as_numbers, counted, require_few_enough
from brexitlab.tables.dating import checked_year
from brexitlab.tables.regions import find_regions
from brexitlab.tables.sectors import find_sectors, inventories_among, kind_named, kinds_of, names_of

FORMAT_VERSION = 2
METADATA = "brexitlab_table"  # the array of an .npz file that holds all but the numbers
_ARRAYS = ("intermediate", "final", "output")
# Far above any amount of money, and low enough that sums and products of flows stay finite.
_LARGEST_FLOW = 1e100


@dataclass(frozen=True, init=False, repr=False, eq=False)
class TableData:
    """The attributes and accounts of a `Table`, on which its operations work."""

    intermediate: Floats
    final: Floats
    regions: tuple[str, ...]
    sectors: tuple[str, ...]
    categories: tuple[str, ...]
    output: Floats
    sector_kinds: tuple[str | None, ...]
    name: str
    unit: str
    currency: str
    notes: tuple[str, ...]
    source: str | None
    year: int | None
    citation: str
    sector_names: tuple[str, ...]

    def __init__(
        self,
        intermediate: ArrayLike,
        final: ArrayLike,
        *,
        regions: Iterable[str],
        sectors: Iterable[str],
        categories: Iterable[str] = ("final",),
        output: ArrayLike | None = None,
        sector_kinds: Iterable[str | None] | None = None,
        name: str = "table",
        unit: str = "",
        currency: str = "",
        notes: Iterable[str] = (),
        source: str | None = None,
        year: int | None = None,
        citation: str = "",
        sector_names: Iterable[str] | None = None,
    ) -> None:
        state = vars(self)
        state.update(
            regions=_labels(regions, "region"),
            sectors=_labels(sectors, "sector"),
            categories=_labels(categories, "final-demand category"),
            name=str(name),
            unit=str(unit),
            currency=str(currency),
            notes=tuple(reworded(note, str(note)) for note in notes),
            source=source,
            year=checked_year(year),
            citation=str(citation),
        )
        require_few_enough(len(self.regions) * len(self.sectors))
        state["sector_names"] = _names(sector_names, self.sectors)
        state["sector_kinds"] = _kinds(sector_kinds, self.sectors)
        state["intermediate"] = _flows(intermediate, "intermediate", self.labels, self.labels)
        state["final"] = _flows(final, "final", self.labels, self.final_labels)
        state["output"] = self.sales if output is None else _flows(output, "output", self.labels)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """REGION_SECTOR for each line."""
        return tuple(f"{region}_{sector}" for region in self.regions for sector in self.sectors)

    @property
    def final_labels(self) -> tuple[str, ...]:
        """REGION_CATEGORY for each column of `final`."""
        return tuple(f"{region}_{use}" for region in self.regions for use in self.categories)

    @cached_property
    def sales(self) -> Floats:
        """Each line's row total, which in a published table may differ a little from `output`."""
        return _frozen(self.intermediate.sum(axis=1) + self.final.sum(axis=1))

    @cached_property
    def value_added(self) -> Floats:
        """Output less intermediate purchases, so that it includes net taxes on products."""
        return _frozen(self.output - self.intermediate.sum(axis=0))

    @cached_property
    def final_by_region(self) -> Floats:
        """Final demand with the categories added up, NS by N."""
        return _frozen(
            np.einsum("irk->ir", self.final.reshape(len(self.final), len(self.regions), -1))
        )

    @property
    def inventory_categories(self) -> tuple[str, ...]:
        """The categories of final demand that are changes in inventories."""
        return inventories_among(self.categories)

    @cached_property
    def checksum(self) -> str:
        """A digest of the numbers, labels and sector kinds; not of the name, unit or notes."""
        labels = [self.regions, self.sectors, self.categories, self.sector_kinds]
        text = json.dumps(labels, ensure_ascii=False).casefold()
        digest = hashlib.sha256(text.encode(errors="replace"))
        for line in (*self.intermediate, *self.final, self.output):
            digest.update((line + 0.0).astype("<f8", copy=False).data)  # -0.0 counts as 0.0
        return digest.hexdigest()[:16]

    def regions_in(self, name: str) -> tuple[str, ...]:
        """The table's regions that a code, a country's name, a group (EU27) or "*" stands for."""
        if found := find_regions(name, self.regions):
            return found
        raise unknown("region", name, self.regions, where=self.name)

    def sectors_in(self, name: str) -> tuple[str, ...]:
        """The sectors that a label, a name, "goods", "services", a kind or "*" stands for."""
        try:
            return find_sectors(name, self.sectors, self.sector_kinds, self.sector_names)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def replace(self, **changes: Any) -> Self:
        """A copy with other values. New flows reset `output`, and new sectors their kinds."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        for key in changes.keys() - values.keys():
            raise unknown("part of a table", key, values)
        if changes.keys() & {"intermediate", "final"}:
            values["output"] = None
        if "sectors" in changes:
            values["sector_kinds"] = values["sector_names"] = None
        return type(self)(**(values | changes))

    def to_dict(self) -> dict[str, Any]:
        """Everything in the table, ready for JSON. `from_dict` restores it exactly."""
        return self.metadata() | {name: getattr(self, name).tolist() for name in _ARRAYS}

    def metadata(self) -> dict[str, Any]:
        """What `to_dict` holds apart from the numbers."""
        values = {f.name: getattr(self, f.name) for f in fields(self) if f.name not in _ARRAYS}
        as_lists = {key: list(value) for key, value in values.items() if isinstance(value, tuple)}
        caveats = [i for i, note in enumerate(self.notes) if isinstance(note, Caveat)]
        return {"format_version": FORMAT_VERSION} | values | as_lists | {"caveats": caveats}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> Self:
        """The table that `to_dict` described."""
        values = dict(saved)
        version = values.pop("format_version", None)
        if version not in range(1, FORMAT_VERSION + 1):
            raise InputError(
                f"the saved table has format version {version!r}, and this version of brexitlab "
                f"reads up to {FORMAT_VERSION}. Upgrade brexitlab, or convert the table again."
            )
        try:
            caveats, notes = values.pop("caveats", ()), enumerate(values.pop("notes", ()))
            return cls(**values, notes=[Caveat(n) if i in caveats else n for i, n in notes])
        except TypeError as error:
            raise InputError(f"the saved table is damaged ({error}).") from None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TableData) and self.checksum == other.checksum

    def __hash__(self) -> int:
        return hash(self.checksum)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Arrays come out of a pickle writeable."""
        for key, value in state.items():
            vars(self)[key] = _frozen(value) if isinstance(value, np.ndarray) else value

    @property
    def _size(self) -> str:
        return f"{counted(len(self.regions), 'region')} x {counted(len(self.sectors), 'sector')}"

    def __repr__(self) -> str:
        money = f"{self.unit} {self.currency}".strip()
        return f"<Table {self.name!r}: {self._size}{', ' if money else ''}{money}>"


AnyTable = TypeVar("AnyTable", bound=TableData)


def _labels(given: Iterable[str], kind: str) -> tuple[str, ...]:
    if isinstance(given, str):
        raise InputError(f"give a list of labels for each {kind}, not the one text {given!r}.")
    labels = tuple(map(str, given))
    if not labels or not all(labels):
        raise InputError(f"a table needs at least one {kind}, and a label for each.")
    label, count = Counter(labels).most_common(1)[0]
    if count > 1:
        raise InputError(f"the {kind} {label!r} appears {count} times. Each may appear once.")
    return labels


def _names(given: Iterable[str] | None, sectors: Sequence[str]) -> tuple[str, ...]:
    if given is None:
        return names_of(sectors)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"`sector_names` is a list with a name for each sector, not {given!r}.")
    if isinstance(given, Mapping):
        for stray in given.keys() - set(sectors):
            raise unknown("sector", stray, sectors, where="`sector_names`")
        given = map(given.get, sectors, names_of(sectors))
    names = [" ".join(str(name or "").split()) for name in given]
    if len(names) != len(sectors):
        raise InputError(f"there are {len(sectors)} sectors but {len(names)} sector names.")
    return tuple(name or sector for name, sector in zip(names, sectors, strict=True))


def _kinds(given: Iterable[str | None] | None, sectors: Sequence[str]) -> tuple[str | None, ...]:
    if given is None:
        return kinds_of(sectors)
    kinds = tuple(None if kind is None else kind_named(kind) for kind in given)
    if len(kinds) != len(sectors):
        raise InputError(f"there are {len(sectors)} sectors but {len(kinds)} sector kinds.")
    return kinds


def _flows(given: ArrayLike, what: str, *labels: Sequence[str]) -> Floats:
    """A checked array that nobody can change, with one list of labels for each axis."""
    values = as_numbers(given, f"`{what}`")
    shape = tuple(map(len, labels))
    if values.shape != shape:
        raise InputError(
            f"`{what}` has the shape {values.shape}, but the regions, sectors and categories call "
            f"for {shape}."
        )
    if not -_LARGEST_FLOW < values.min() <= values.max() < _LARGEST_FLOW:
        place = tuple(np.argwhere(~(np.abs(values) < _LARGEST_FLOW))[0])
        where = " to ".join(axis[i] for axis, i in zip(labels, place, strict=True))
        raise InputError(f"`{what}` is {values[place]} for {where}, which is not an amount.")
    owner = values if values.base is None else values.base
    if not values.flags.writeable and isinstance(owner, np.ndarray) and not owner.flags.writeable:
        return values
    return _frozen(np.array(values, order="C"))


def _frozen(values: Floats) -> Floats:
    values.flags.writeable = False
    return values
