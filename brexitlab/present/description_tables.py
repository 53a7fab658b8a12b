"""The tables that describe an input-output table."""

from collections.abc import Sequence

from brexitlab.errors import BrexitlabError
from brexitlab.present.sheet import MISSING, Sheet, figure
from brexitlab.tables import Table
from brexitlab.tables._common import listed
from brexitlab.tables.description import Description, describe
from brexitlab.tables.sectors import SERVICES


def description(data: Table, *, balanced: bool = False) -> list[Sheet]:
    """What the table holds, each region's accounts, and what balancing would change."""
    facts, pending = describe(data), [] if balanced else _pending_repairs(data)
    named = [_sectors(data)] if data.sector_names != data.sectors else []
    return [_summary(data, facts), _accounts(data, facts, pending), *named]


def _pending_repairs(data: Table) -> list[str]:
    """What a model will do to the table, if it uses all this detail."""
    try:
        return [f"With --balance: {note}" for note in data.balance().notes[len(data.notes) :]]
    except BrexitlabError as error:
        return [f"It cannot be balanced as it is: {error}"]


def _count(names: Sequence[str]) -> str:
    return f"{len(names):,}: {listed(names, most=6)}" if names else "none"


def _summary(data: Table, facts: Description) -> Sheet:
    kinds = data.sector_kinds
    placed = "goods and services" if "goods" in kinds else "goods and services, and Siameh's twelve"
    world = abs(facts.output.sum()) or 1.0
    rows = [
        ("year", str(data.year or "not stated; see --year")),
        ("regions", _count(data.regions)),
        ("sectors", _count(data.sectors)),
        ("final uses", _count(data.categories)),
        (
            "size",
            f"{len(data.labels):,} rows by {len(data.labels) + data.final.shape[1]:,} columns",
        ),
        ("unit", f"{data.unit} {data.currency}".strip() or "not stated"),
        ("sectors map to", "nothing known; see --sector-map" if None in kinds else placed),
        ("imbalance", f"sales miss output by {facts.imbalance / world:.4%} of world output"),
        ("empty sectors", _count(facts.empty)),
        (
            "negative cells",
            f"{facts.negative_intermediate:,} intermediate, {facts.negative_final:,} final",
        ),
        ("negative value added", _count(facts.loss_making)),
    ]
    rows += [("citation", data.citation)] if data.citation else []
    return Sheet(data.name, ("checksum", data.checksum), rows, notes=data.notes, text=(0, 1))


def _sectors(data: Table) -> Sheet:
    world = data.output.reshape(len(data.regions), -1).sum(axis=0)
    shares = 100 * world / (world.sum() or 1.0)
    rows = [
        (label, name, "services" if kind == SERVICES else kind or MISSING, figure(share, 2))
        for label, name, kind, share in zip(
            data.sectors, data.sector_names, data.sector_kinds, shares, strict=True
        )
    ]
    units = "Output in percent of the world's. A barrier can give a sector's code, name or kind."
    return Sheet("Sectors", ("code", "name", "kind", "output"), rows, units=units, text=(0, 1, 2))


def _accounts(data: Table, facts: Description, notes: Sequence[str]) -> Sheet:
    largest = abs(facts.output).max()
    decimals = 0 if largest >= 1e5 else 2 if largest >= 10 else 5
    accounts = zip(facts.output, facts.value_added, facts.exports, facts.imports, strict=True)
    rows = [
        (
            region,
            *(figure(amount, decimals) for amount in (output, income, exports, imports)),
            figure(100 * (exports - imports) / income, 2) if income > 0 else MISSING,
        )
        for region, (output, income, exports, imports) in zip(data.regions, accounts, strict=True)
    ]
    header = ("region", "output", "value added", "exports", "imports", "trade balance")
    units = "In the table's unit; the trade balance in percent of value added."
    return Sheet("Regions", header, rows, units=units, notes=notes)
