"""The Armington model with capital, against the static model and `trade_dsge`.

    python benchmarks/gvc_capital.py [TABLE] [--hazard]

TABLE is the whole of WIOD 2011, by default where the tests find it. `--hazard` adds the scenario
`what_happened` on it, which takes longer than all the rest.
"""

import resource
import sys
from pathlib import Path

from timing import seconds

import brexitlab as bl

WIOD = Path(__file__).parents[2] / "shared/data/mrio/wiod2013_2011.npz"


def row(title: str, taken: float, peer: str, theirs: float, most: float) -> None:
    verdict = "met" if taken <= most * theirs else "MISSED"
    print(f"{title:36}{taken:8.3f} s{taken / theirs:7.2f} x {peer}, at most {most:g}: {verdict}")


def timed(model: bl.GVC | bl.TradeDSGE, scenario: bl.Scenario, repeats: int = 3) -> float:
    return seconds(lambda: model.solve(scenario), repeats)


def main(arguments: list[str]) -> None:
    table = bl.read_table(next((name for name in arguments if name != "--hazard"), WIOD))
    brexit, hazard = map(bl.load_scenario, ("steinberg2017", "what_happened"))
    small, large = bl.GVC(variant="capital"), bl.GVC(table, variant="capital")
    for scenario in (brexit, hazard):
        dsge = timed(bl.TradeDSGE(), scenario)
        row(f"built-in, {scenario.name}", timed(small, scenario), "trade_dsge", dsge, 1)

    taken = timed(large, brexit, 2)
    row("WIOD, steinberg2017", taken, "static", timed(large.static(), brexit), 30)
    runs = [("WIOD, 400 years", large.replace(horizon=400), brexit)]
    runs += [("WIOD, what_happened", large, hazard)] * ("--hazard" in arguments)
    nodes = small.solve(brexit).sizes["node"]
    for title, model, scenario in runs:
        more = model.replace(table=None).solve(scenario).sizes["node"]
        peer = f"its share of that by nodes ({more:,} against {nodes})"
        row(title, timed(model, scenario, 1), peer, taken * more / nodes, 1.2)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"Peak memory {peak / (1e9 if sys.platform == 'darwin' else 1e9 / 1024):.2f} GB, of 2")


if __name__ == "__main__":
    main(sys.argv[1:])
