"""Every state's barriers, resolved on a table.

The table is the world with none of the scenario's changes. It contains the tariffs that the user
gives, and those that the start state sets as levels. In any state a flow's tariff is
`level * (1 + scale) + points`, where the level is the table's unless the state sets another.

A table that is recent enough to contain a state's barriers is the world in that state instead, and
every state's costs are measured from there.
"""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats, Mask
from brexitlab.scenario import Scenario
from brexitlab.scenario.lineage import claims_on_tables, lineage
from brexitlab.scenario.states import Barrier, as_tuple
from brexitlab.tables import Table
from brexitlab.tables._common import listed
from brexitlab.trade_costs import siameh
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.elasticities import elasticities_on
from brexitlab.trade_costs.flows import USES
from brexitlab.trade_costs.own_rates import place_rates
from brexitlab.trade_costs.parameters import Assumptions
from brexitlab.trade_costs.places import entries_in, entry_label, places_in, sector_positions

_CHANGES = ("ntb_scale_pct", "tariff_scale_pct", "tariff_pct")
_LEVEL = "tariff_level_pct"

_Entry = tuple[Barrier, Any]  # with an index of the flows that it covers


class Schedule:
    """The trade costs of a scenario's states.

    Args:
        scenario: One that `runnable` has passed for this table.
        table: The flows on which the barriers fall.
        assumptions: The user's tariffs and elasticities.

    Attributes:
        table_tariff: The rates in the table, `[importer, sector, exporter, use]`.
        elasticity: Each product's sigma.
        costs: Each state's costs. States with the same barriers share one object.
        notes: What was assumed or ignored.
    """

    def __init__(self, scenario: Scenario, table: Table, assumptions: Assumptions | None = None):
        assumptions = assumptions or Assumptions()
        self.elasticity, on_elasticities = elasticities_on(table, assumptions)
        self._scenario, self._table = scenario, table
        self._shape = (len(table.regions), len(table.sectors), len(table.regions), len(USES))
        self._own_rates: dict[str, Floats] = {}
        self.notes: list[str] = []
        given = np.zeros(self._shape)
        if tariffs := assumptions.tariffs:
            self._own_rates, self.notes = place_rates(tariffs, scenario, table)
            given = _sparing_home_sales(given + np.nan_to_num(self._own_rates["applied"]))
        if assumptions.elasticities is not None:
            self.notes += on_elasticities
        self._levels = self._painted(self._entries(scenario.start), given, _LEVEL)
        self.table_tariff = self._levels
        barriers = {name: scenario.barriers_in(name) for name in scenario.states}
        distinct = {barriers[name]: name for name in reversed(barriers)}
        by_barriers = {key: self._costs(name) for key, name in reversed(distinct.items())}
        self._note_repeals(by_barriers[barriers[scenario.start]])
        if (contained := self._contained()) is not None:
            self.table_tariff = contained.tariff
            by_barriers = {
                key: replace(costs, ntb=(1 + costs.ntb) / (1 + contained.ntb) - 1)
                for key, costs in by_barriers.items()
            }
        self.costs = {name: by_barriers[key] for name, key in barriers.items()}

    def _contained(self) -> TradeCosts | None:
        """The costs of the state that the table already shows, if it shows one."""
        scenario, table = self._scenario, self._table
        if (state := scenario.state_in_table(table.year)) is None:
            if table.year is None and (claims := claims_on_tables(scenario.all_states)):
                self.notes.append(
                    Caveat(
                        f"The table's year is not known, so it is taken to be from before "
                        f"{claims[0][0]}, without the barriers of {claims[0][1]}. If it is later, "
                        "give its year: read_table(..., year=...), or brexitlab table --year."
                    )
                )
            return None
        costs = self._costs(state)
        if costs.ntb_scale.any():
            raise InputError(
                f"{scenario.origin}: states.{state}: ntb_scale_pct reads a barrier off the table, "
                "so it cannot be taken out of one that contains it. Use ntb_pct instead."
            )
        self.notes.append(
            f"The table is of {table.year}, so it already contains the barriers of {state}. Other "
            "states are solved from there."
        )
        return costs

    def _note_repeals(self, start: TradeCosts) -> None:
        """A state has no barriers but those it lists, which surprises where the start has some."""
        scenario = self._scenario
        if not (raised := start.differs_from(self._levels)).any():
            return
        repealing = [
            name
            for name in scenario.states
            if scenario.start not in lineage(scenario.all_states, name)
            and (raised & ~self._listed(name)).any()
        ]
        if repealing:
            self.notes.append(
                Caveat(
                    f"Barriers of {scenario.start} are not listed in {listed(repealing)}, and so "
                    f'are repealed there. To keep them, write extends = "{scenario.start}".'
                )
            )

    def _listed(self, state: str) -> Mask:
        covered = np.zeros(self._shape, dtype=bool)
        for _, flows in self._entries(state):
            covered[flows] = True
        return np.asarray(covered.any(axis=-1))

    def _costs(self, state: str) -> TradeCosts:
        entries, none = self._entries(state), np.broadcast_to(0.0, self._shape)
        ntb = self._painted(entries, none, "ntb_pct", "trade_effect_pct")
        ntb_scale, scale, points = (self._painted(entries, none, key) for key in _CHANGES)
        tariff = level = self._painted(entries, self._levels, _LEVEL)
        if ntb_scale.any():
            self.notes.append(
                Caveat(
                    "ntb_scale_pct infers barriers from the table's home bias, so the shock itself "
                    "changes with the table's detail and the elasticities, by a third or more."
                )
            )
        if not (np.isfinite(ntb).all() and ntb.min() > -1):
            raise InputError(
                f"{self._scenario.origin}: states.{state}: no finite cost has this effect on trade "
                "at so low an elasticity. Raise the elasticity, or give ntb_pct."
            )
        if scale is not none or points is not none:
            tariff = level * (1 + scale) + points
        if scale.any() and not (level * scale).any():
            self.notes.append(f"tariff_scale_pct does nothing in {state}: those tariffs are zero.")
        if tariff.min() <= -1:
            raise InputError(
                f"{self._scenario.origin}: states.{state}: the tariff keys add up to "
                f"{100 * tariff.min():g}% on some flows. A tariff must stay above -100%."
            )
        return TradeCosts(ntb, ntb_scale, tariff)

    def _painted(self, entries: list[_Entry], background: Floats, *keys: str) -> Floats:
        """`background`, with each entry's value for one of `keys` laid over it in turn."""
        values = background
        for (barrier, flows), key in product(entries, keys):
            if (value := getattr(barrier, key)) is not None:
                values = background.copy() if values is background else values
                values[flows] = np.broadcast_to(self._fractions(key, value), self._shape)[flows]
        return values if values is background else _sparing_home_sales(values)

    def _fractions(self, key: str, value: float | str) -> Floats | float:
        if isinstance(value, str):
            return self._named(value)
        if key == "trade_effect_pct":
            with np.errstate(over="ignore"):
                rise = np.expm1(np.log1p(value / 100) / (1 - self.elasticity))
            return np.asarray(rise[:, None, None])
        return value / 100

    def _named(self, schedule: str) -> Floats:
        """The "applied" or "mfn" rate of every flow: the user's if given, or else Siameh's."""
        rates = siameh.tariff_rates(self._table, schedule)[:, None, None]
        note = "Applied and MFN tariffs are Siameh's averages over all countries (Table 4)"
        if self._own_rates:
            own = self._own_rates[schedule]
            rates = np.where(np.isnan(own), rates, own)
            note += " where the given tariffs have none"
        if None in self._table.sector_kinds:
            note += "; sectors of unknown kind pay the mean rate on goods"
        self.notes.append(f"{note}.")
        return np.broadcast_to(rates, self._shape)

    def _entries(self, state: str) -> list[_Entry]:
        """The state's barriers, in order."""
        places = places_in(self._scenario, self._table, state)
        entries: list[_Entry] = []
        for owner, number, barrier in entries_in(self._scenario, state):
            where = entry_label(self._scenario, owner, number)
            importers, _ = places.find_all(as_tuple(barrier.importer))
            exporters, _ = places.find_all(as_tuple(barrier.exporter))
            sectors = [
                at
                for name in as_tuple(barrier.sector)
                for at in sector_positions(self._table, name, f"{where}.sector")
            ]
            uses = [at for at, use in enumerate(USES) if barrier.use in (None, use)]
            entries.append((barrier, np.ix_(importers, sectors, exporters, uses)))
            if barrier.both_ways:
                entries.append((barrier, np.ix_(exporters, sectors, importers, uses)))
            if not sectors or len({*importers, *exporters}) == 1:
                self.notes.append(
                    f"Barrier {number} of {owner} covers no trade that this table shows."
                )
        self.notes += places.notes
        return entries


def _sparing_home_sales(values: Floats) -> Floats:
    regions = np.arange(len(values))
    values[regions, :, regions] = 0
    return values
