"""Answers go straight into the arrays of the result, in whatever order they come."""

import json
import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.studies.sweeping import memory
from brexitlab.studies.sweeping.answers import NUMBERS, Answer
from brexitlab.studies.sweeping.plan import Plan

_MOST_NOTES = 12
_LAYOUTS_REMEMBERED = 100

# A variable's name, its cells in one point's row, and its shape in the answer.
Slot = tuple[str, tuple[Any, ...], list[int]]


class _Firsts(dict[Any, tuple[int, int]]):
    """Things with the point that first gave each, so that their order is not that of arrival."""

    def add(self, things: Iterable[Hashable], position: int) -> None:
        for rank, thing in enumerate(things):
            self[thing] = min(self.get(thing, (position, rank)), (position, rank))

    def in_order(self) -> list[Any]:
        return sorted(self, key=self.__getitem__)


class Gathering:
    """A sweep's result as it fills. It is NaN where a point lacks a variable or a label."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.points, self.room = plan, len(plan), memory.room()
        self.done = np.zeros(self.points, bool)
        self.reasons = np.full(self.points, "", object)
        self.refused = 0
        self.solver_error = math.nan
        self.arrays: dict[str, np.ndarray] = {}
        self.described: dict[str, tuple[list[str], dict[str, Any]]] = {}
        self.labels: dict[str, _Firsts] = {}
        self.names, self.tables = _Firsts(), _Firsts()
        self.notes, self.caveats, self.misshapen = _Firsts(), _Firsts(), _Firsts()
        self.layouts: dict[str, tuple[int, list[Slot]]] = {}

    def add(self, position: int, answer: Answer) -> None:
        """Take one point's answer. The first shows whether all will fit."""
        self.done[position] = True
        if answer.reason:
            self.reasons[position] = answer.reason
            self.refused += answer.bad_input
            return
        numbers, start = np.frombuffer(answer.numbers, NUMBERS), 0
        for name, cells, shape in self.slots(answer.layout, position):
            end = start + math.prod(shape)
            if name:
                self.arrays[name][(position, *cells)] = numbers[start:end].reshape(shape)
            start = end
        self.notes.add(answer.notes, position)
        self.caveats.add(answer.caveats, position)
        self.tables.add([tuple(answer.table)], position)
        self.solver_error = float(np.fmax(self.solver_error, answer.solver_error))

    def slots(self, layout: str, position: int) -> list[Slot]:
        """Where the numbers of this layout go. The arrays grow to take its variables and labels."""
        if layout in self.layouts and self.layouts[layout][0] <= position:
            return self.layouts[layout][1]
        variables, labels = json.loads(layout)
        places = {}
        for dim, own in labels.items():
            self.labels.setdefault(dim, _Firsts()).add(own, position)
            place = {label: number for number, label in enumerate(self.labels[dim])}
            places[dim] = [place[label] for label in own]
        slots = []
        for name, (dims, attrs) in variables.items():
            # A model may report a parameter that is swept. Here the coordinate holds it.
            if name in self.plan.grids or name in self.plan.draws:
                name = ""
            elif self.described.setdefault(name, (dims, attrs))[0] != dims:
                self.misshapen.add([name], position)
                name = ""
            slots.append((name, _cells([places[d] for d in dims]), [len(labels[d]) for d in dims]))
        self.names.add((name for name, *_ in slots if name), position)
        self._grow()
        if len(self.layouts) >= _LAYOUTS_REMEMBERED:
            self.layouts.clear()
        self.layouts[layout] = (position, slots)
        return slots

    def _grow(self) -> None:
        if clash := self.labels.keys() & {*self.plan.grids, *self.plan.draws}:
            raise InputError(
                f"{min(clash)!r} cannot be swept, as the results have a dimension of that name. "
                "Rename the parameter."
            )
        shapes = {
            name: tuple(len(self.labels[dim]) for dim in dims)
            for name, (dims, _) in self.described.items()
        }
        each = {name: math.prod(shape) * NUMBERS.itemsize for name, shape in shapes.items()}
        memory.require_room(each, self.points, self.room)
        for name, shape in shapes.items():
            old = self.arrays.get(name)
            if old is None or old.shape[1:] != shape:
                self.arrays[name] = np.full((self.points, *shape), np.nan)
                if old is not None:
                    self.arrays[name][tuple(map(slice, old.shape))] = old

    def dataset(self) -> xr.Dataset:
        """The variables along the sweep's dimensions. Call it once, when all points are in."""
        sizes = self.plan.sizes
        labels = {d: sorted(s) if d == "year" else s.in_order() for d, s in self.labels.items()}
        variables: dict[str, Any] = {}
        for name in self.names.in_order():
            values, (dims, attrs) = self.arrays.pop(name), self.described[name]
            for axis, dim in enumerate(dims, 1):
                if labels[dim] != (arrived := list(self.labels[dim])):
                    values = values.take([arrived.index(label) for label in labels[dim]], axis)
            shape = (*sizes.values(), *values.shape[1:])
            variables[name] = ((*sizes, *dims), values.reshape(shape), attrs)
        reasons = self.reasons.astype(str).reshape([*sizes.values()])
        found = {"long_name": "An equilibrium was found", "units": "1"}
        variables["solved"] = ([*sizes], reasons == "", found)
        variables["reason"] = (
            [*sizes],
            reasons,
            {"long_name": "Why none was found", "units": "text"},
        )
        return xr.Dataset(variables, labels | self.plan.coordinates())

    def remarks(self) -> list[str]:
        """The points' caveats and notes, as far as they can be read, and the sweep's own."""
        caveats, notes = self.caveats.in_order(), self.notes.in_order()
        remarks = [*map(Caveat, caveats[:_MOST_NOTES]), *notes[:_MOST_NOTES]]
        if left := len(caveats) + len(notes) - len(remarks):
            remarks.append(f"{left:,} more notes concern single points: `run` one to see its own.")
        if self.misshapen:
            remarks.append(
                f"NaN at the points where they have other dimensions: {', '.join(self.misshapen)}."
            )
        if unsolved := np.count_nonzero(self.reasons):
            remarks.append(
                Caveat(
                    f"No equilibrium was found at {unsolved:,} of {self.points:,} points. They are "
                    "NaN, are left out of the bands and the ranking, and give their `reason`."
                )
            )
        return remarks

    def table_attributes(self) -> Mapping[str, str]:
        """The tables that the points were solved on."""
        names = {checksum: name for name, checksum in self.tables.in_order() if checksum}
        return {"table": "; ".join(names.values()), "table_checksum": "; ".join(names)}


def _cells(places: list[list[int]]) -> tuple[Any, ...]:
    if all(some == list(range(len(some))) for some in places):
        return tuple(slice(len(some)) for some in places)
    return np.ix_(*places)
