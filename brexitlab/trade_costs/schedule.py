"""Every state's barriers, resolved on a table.

The table is the world with none of the scenario's changes. It contains the tariffs that the user
gives, and those that the start state sets as levels. In any state a flow's tariff is
`level * (1 + scale) + points`, where the level is the table's unless the state sets another.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.scenario import Scenario
from brexitlab.scenario.states import Barrier, as_tuple
from brexitlab.tables import Table
from brexitlab.trade_costs import siameh
from brexitlab.trade_costs.costs import TradeCosts
from brexitlab.trade_costs.flows import USES
from brexitlab.trade_costs.own_rates import TariffRate, place_rates
from brexitlab.trade_costs.places import entry_label, places_in, sector_positions

_CHANGES = ("ntb_pct", "ntb_scale_pct", "tariff_scale_pct", "tariff_pct")
_LEVEL = "tariff_level_pct"

_Entry = tuple[Barrier, Any]  # with an index of the flows that it covers


class Schedule:
    """The trade costs of a scenario's states.

    Args:
        scenario: One that `runnable` has passed for this table.
        table: The flows on which the barriers fall.
        tariffs: The user's rates. They are in the table, and are what "applied" and "mfn" mean.

    Attributes:
        table_tariff: The rates in the table, `[importer, sector, exporter, use]`.
        costs: Each state's costs. States with the same barriers share one object.
        notes: What was assumed or ignored.
    """

    def __init__(self, scenario: Scenario, table: Table, tariffs: Sequence[TariffRate] = ()):
        self._scenario, self._table = scenario, table
        self._shape = (len(table.regions), len(table.sectors), len(table.regions), len(USES))
        self._own_rates: dict[str, Floats] = {}
        self.notes: list[str] = []
        given = np.zeros(self._shape)
        if tariffs:
            self._own_rates, self.notes = place_rates(tariffs, scenario, table)
            given = _sparing_home_sales(given + np.nan_to_num(self._own_rates["applied"]))
        self.table_tariff = self._painted(self._entries(scenario.start), _LEVEL, given)
        by_barriers: dict[tuple[Barrier, ...], TradeCosts] = {}
        for name, state in scenario.states.items():
            if state.barriers not in by_barriers:
                by_barriers[state.barriers] = self._costs(name)
        self.costs = {name: by_barriers[state.barriers] for name, state in scenario.states.items()}

    def _costs(self, state: str) -> TradeCosts:
        entries, none = self._entries(state), np.broadcast_to(0.0, self._shape)
        ntb, ntb_scale, scale, points = (self._painted(entries, key, none) for key in _CHANGES)
        tariff = level = self._painted(entries, _LEVEL, self.table_tariff)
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

    def _painted(self, entries: list[_Entry], key: str, background: Floats) -> Floats:
        """`background`, with each entry's value for `key` laid over it in turn."""
        given = [(getattr(barrier, key), flows) for barrier, flows in entries]
        if all(value is None for value, _ in given):
            return background
        values = background.copy()
        for value, flows in given:
            if value is not None:
                values[flows] = self._named(value)[flows] if isinstance(value, str) else value / 100
        return _sparing_home_sales(values)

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
        for number, barrier in enumerate(self._scenario.states[state].barriers, 1):
            where = entry_label(self._scenario, state, number)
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
                    f"Barrier {number} of {state} covers no trade that this table shows."
                )
        self.notes += places.notes
        return entries


def _sparing_home_sales(values: Floats) -> Floats:
    regions = np.arange(len(values))
    values[regions, :, regions] = 0
    return values
