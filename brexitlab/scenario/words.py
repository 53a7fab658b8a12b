"""Barriers, wedges and events as a reader would say them."""

from collections.abc import Callable, Iterator

from brexitlab.scenario.events import Event
from brexitlab.scenario.states import Barrier, Wedge, as_tuple

_MOST_NAMED = 4
_SCHEDULES = {"mfn": "most-favoured-nation rates", "applied": "the usual applied rates"}


def barrier_in_words(barrier: Barrier, name_of: Callable[[str], str] = str) -> str:
    """For example "goods from EU to United Kingdom: costs that cut this trade by 20%"."""
    seller, buyer = (
        _listed(["everywhere" if name == "*" else name_of(name) for name in as_tuple(names)])
        for names in (barrier.exporter, barrier.importer)
    )
    what = "trade" if barrier.sector == "*" else _listed(as_tuple(barrier.sector))
    use = f" for {barrier.use} use" if barrier.use else ""
    route = f"between {buyer} and {seller}" if barrier.both_ways else f"from {seller} to {buyer}"
    return f"{what}{use} {route}: {', '.join(_changes(barrier))}"


def _changes(barrier: Barrier) -> Iterator[str]:
    if (size := barrier.ntb_pct) is not None:
        yield f"non-tariff costs {_up_or_down(size)}%" if size else "no new non-tariff costs"
    if (size := barrier.trade_effect_pct) is not None:
        effect = f"costs that {'cut' if size < 0 else 'raise'} this trade by {abs(size):.3g}%"
        yield effect if size else "no new non-tariff costs"
    if (size := barrier.ntb_scale_pct) is not None:
        yield f"existing non-tariff barriers {_up_or_down(size)}%"
    if isinstance(level := barrier.tariff_level_pct, str):
        yield f"tariffs at {_SCHEDULES[level]}"
    elif level is not None:
        yield f"a tariff of {level:.4g}%" if level else "no tariffs"
    if (size := barrier.tariff_scale_pct) is not None:
        yield f"tariffs {_up_or_down(size)}% of their rate"
    if (size := barrier.tariff_pct) is not None:
        yield f"tariffs {_up_or_down(size)} points" if size else "no added tariff"


def wedge_in_words(wedge: Wedge) -> str:
    """What happens to firms' sales at given inputs."""
    parts = [f"{wedge.common_pct:+.3g}% for all firms"] if wedge.common_pct else []
    parts += [
        f"{group.sales_pct:+.3g}% for {group.name} ({group.share:.0%} of firms)"
        for group in wedge.groups
    ]
    if tilt := wedge.productivity_tilt:
        parts.append(f"{'more' if tilt > 0 else 'less'} for more productive firms")
    return f"sales at given inputs: {_listed(parts) or 'unchanged'}"


def event_in_words(event: Event, name_of: Callable[[str], str] = str) -> str:
    """When a state may be left, and for where."""
    end = "on" if event.until == "forever" else f"to {event.until}"
    when = (
        f"in {event.date}" if event.until is None else f"each {event.every} from {event.date} {end}"
    )
    ends = [f"{name_of(state)} ({100 * chance:.3g}%)" for state, chance in event.to.items()]
    return f"{when}, from {name_of(event.origin)} to {_listed(ends, 'or')}"


def _up_or_down(size: float) -> str:
    return f"{'down' if size < 0 else 'up'} {abs(size):.4g}"


def _listed(names: list[str] | tuple[str, ...], last: str = "and") -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more"]
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)
