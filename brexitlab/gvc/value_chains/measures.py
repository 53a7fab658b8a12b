"""`measures`: where each region and sector stands in global value chains, as a dataset."""

import json
from typing import Any

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.gvc.model import GVC
from brexitlab.gvc.reporting.variables import money_of
from brexitlab.gvc.value_chains.accounting import ValueChains
from brexitlab.gvc.value_chains.bilateral import thirteen_terms
from brexitlab.numerics.arrays import Floats, ratio
from brexitlab.results import variable
from brexitlab.results.common import stamp
from brexitlab.scenario import Scenario, load_scenario
from brexitlab.tables import Table, read_table
from brexitlab.tables._common import counted, listed

_SECTOR = ("region", "sector")


def measures(
    table: Any = None,
    scenario: Scenario | PathLike | None = None,
    *,
    inventory_correction: bool = False,
    by_origin_sector: bool = False,
    by_importer: bool = False,
) -> xr.Dataset:
    """Value-chain measures, as levels: of a table as it stands, or before and after a shock.

    Args:
        table: A table, anything that `read_table` reads, or a `GVC` model with its table and
            parameters. By default the built-in table.
        scenario: If given, the model is solved and every measure gains the dimension `state`.
            The start state is the world before the shock.
        inventory_correction: Share changes in inventories out over the other users before
            counting stages, as Antràs and Chor (2018) do.
        by_origin_sector: Give `value_added_in_exports` by the origin's sector too. That is as many
            numbers as the table has.
        by_importer: Add `bilateral_decomposition`: Borin and Mancini's thirteen terms for each
            exporter, sector and importer.
    """
    model = table if isinstance(table, GVC) else GVC(table)
    source = read_table(model.table)
    if inventory_correction and not source.inventory_categories:
        raise InputError(
            f"{source.name}: the inventory correction needs changes in inventories, but the "
            f"categories of final demand are {listed(source.categories)}."
        )
    options = {
        "inventory_correction": inventory_correction,
        "by_origin_sector": by_origin_sector,
        "by_importer": by_importer,
    }
    origin = {
        "table": source.name,
        "table_checksum": source.checksum,
        "table_year": source.year or "",
        "table_citation": source.citation,
        "sector_names": json.dumps(dict(zip(source.sectors, source.sector_names, strict=True))),
    }
    if scenario is None:
        dataset, notes = _measure(source, **options)
        parameters = json.dumps(options)
        return dataset.assign_attrs(stamp("measures", notes), **origin, parameters=parameters)
    scenario = load_scenario(scenario)
    if scenario.has_wedges and not scenario.has_barriers:
        raise InputError(f"scenario {scenario.name!r} has no trade barriers, only firms' wedges.")
    tables = model.tables(scenario)
    measured = {table: _measure(table, **options) for table in dict.fromkeys(tables.values())}
    dataset = xr.concat([measured[table][0] for table in tables.values()], "state", join="exact")
    return dataset.assign_coords(state=list(tables)).assign_attrs(
        stamp("measures", [*scenario.notes, *measured[tables[scenario.start]][1]]),
        **origin,
        parameters=json.dumps(model.parameters | options),
        scenario=scenario.to_toml(),
        scenario_name=scenario.name,
    )


def _measure(
    table: Table, *, inventory_correction: bool, by_origin_sector: bool, by_importer: bool
) -> tuple[xr.Dataset, list[str]]:
    shape = len(table.regions), len(table.sectors), len(table.regions)
    chains = ValueChains(table.intermediate, table.final_by_region.reshape(shape))
    inventories = None
    if inventory_correction:
        is_stock = np.isin(table.categories, table.inventory_categories)
        inventories = table.final.reshape(*shape, -1).sum(axis=2) @ is_stock
    try:
        variables = _positions(chains, inventories) | _participation(chains)
        variables |= _exports(chains, money_of(table), by_origin_sector)
        variables |= _bilateral(chains, money_of(table)) if by_importer else {}
    except np.linalg.LinAlgError:
        raise InputError(
            f"{table.name}: there is no Leontief inverse, because some sectors add no value and "
            "buy only from each other. Merge them with other sectors, or correct their flows."
        ) from None
    coords = {"region": table.regions, "sector": table.sectors, "origin": table.regions}
    coords |= {"origin_sector": table.sectors} if by_origin_sector else {}
    coords |= {"importer": table.regions} if by_importer else {}
    dataset = xr.Dataset(variables, {name: list(labels) for name, labels in coords.items()})
    return dataset, _notes(table, chains)


def _share(part: Floats, whole: Floats) -> Floats:
    """A share of nothing is not a number."""
    return ratio(part, whole, otherwise=np.nan)


def _positions(chains: ValueChains, inventories: Floats | None) -> dict[str, xr.Variable]:
    variables = {}
    weights = np.maximum(chains.output, 0)
    meanings = {"upstreamness": "Stages to final use", "downstreamness": "Stages from value added"}
    for (name, meaning), stages in zip(meanings.items(), chains.stages(inventories), strict=True):
        mean = _share((stages * weights).sum(axis=1), weights.sum(axis=1))
        variables[name] = variable(stages, _SECTOR, meaning, "stages")
        variables[f"mean_{name}"] = variable(mean, "region", f"{meaning}, by output", "stages")
    return variables


def _participation(chains: ValueChains) -> dict[str, xr.Variable]:
    exports = chains.exports.sum(axis=1)
    backward, forward = (_share(part, exports) for part in chains.trade_participation())
    imported, exported = chains.production_participation()
    with np.errstate(invalid="ignore"):  # negative value added can take a share below -1
        position = np.log1p(forward) - np.log1p(backward)
    of_exports = "share of gross exports"
    return {
        "backward_participation": variable(
            backward, "region", "Foreign value added in own exports", of_exports
        ),
        "forward_participation": variable(
            forward, "region", "Own value added in other regions' exports", of_exports
        ),
        "position": variable(position, "region", "log(1 + forward) - log(1 + backward)", "1"),
        "production_backward_participation": variable(
            _share(imported, chains.final.sum(axis=(1, 2))),
            "region",
            "Imported inputs in own final goods",
            "share of final goods produced",
        ),
        "production_forward_participation": variable(
            _share(exported, chains.value_added.sum(axis=1)),
            "region",
            "Own value added in exported inputs",
            "share of value added",
        ),
    }


def _exports(chains: ValueChains, money: str, by_origin_sector: bool) -> dict[str, xr.Variable]:
    shares = chains.origin_sector_shares() if by_origin_sector else chains.origin_shares
    origin = ("origin", "origin_sector") if by_origin_sector else ("origin",)
    terms = chains.nine_terms()
    return {
        "output": variable(chains.output, _SECTOR, "Output", money),
        "value_added": variable(chains.value_added, _SECTOR, "Value added", money),
        "gross_exports": variable(chains.exports, _SECTOR, "Gross exports", money),
        "value_added_in_exports": variable(
            shares * chains.exports, (*origin, *_SECTOR), "Value added in exports", money
        ),
        "export_decomposition": variable(
            np.column_stack(list(terms.values())),
            ("region", "term"),
            "Gross exports in Koopman, Wang and Wei's nine terms",
            money,
        ),
        "term": xr.Variable("term", list(terms)),
    }


def _bilateral(chains: ValueChains, money: str) -> dict[str, xr.Variable]:
    terms = thirteen_terms(chains)
    return {
        "bilateral_decomposition": variable(
            np.stack(list(terms.values()), axis=-1),
            (*_SECTOR, "importer", "bilateral_term"),
            "Gross exports in Borin and Mancini's source-based terms",
            money,
        ),
        "bilateral_term": xr.Variable("bilateral_term", list(terms)),
    }


def _notes(table: Table, chains: ValueChains) -> list[str]:
    notes = list(table.notes)
    output = chains.output.ravel()
    gap = abs(output - table.output).sum() / (abs(output).sum() or 1)
    if gap > 1e-9:
        notes.append(f"Output is taken as total sales, {100 * gap:.2g}% away from the table's own.")
    if empty := int((output <= 0).sum()):
        notes.append(f"Stages are set to 1 in {counted(empty, 'sector')} with no positive output.")
    if losing := int((chains.value_added < -1e-9 * abs(chains.output)).sum()):
        notes.append(f"Value added is negative in {counted(losing, 'sector')}, and is left so.")
    if closed := [table.regions[at] for at in np.flatnonzero(chains.exports.sum(axis=1) == 0)]:
        notes.append(f"Shares of exports are NaN for {listed(closed)}, with no exports.")
    return notes
