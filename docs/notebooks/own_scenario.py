# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your own scenario and table
#
# Nothing in the models knows about the UK. Here they are asked about a tariff war between the
# United States and China, on a real table, from a scenario file that we write ourselves.
#
# If an import below fails, run `pip install ".[course]"` in a clone of brexitlab.

# %%
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from IPython.display import Markdown

import brexitlab as bl
from brexitlab.gvc import GVC
from brexitlab.present import plots
from brexitlab.tables.named import is_available
from brexitlab.tables.regions import region_name
from brexitlab.trade_dsge import TradeDSGE

scratch = tempfile.TemporaryDirectory()
folder = Path(scratch.name)

# %% [markdown]
# ## The table
#
# A table of your own can be one CSV file. Rows and columns are labelled `REGION_SECTOR`, and a
# column that is not also a row is final demand. **The flows in this one are invented.** It shows
# the layout, and stands in for the real table if that cannot be had; the results are then no
# estimates.

# %%
regions, sectors = ["USA", "CHN", "MEX", "ROW"], ["goods", "services"]
gdp = np.array([200, 130, 12, 500])
# Where each region (column) buys its goods and its services.
origins = np.array(
    [
        [[0.76, 0.015, 0.22, 0.03], [0.05, 0.875, 0.05, 0.04], [0.03, 0.002, 0.63, 0.002]],
        [[0.97, 0.004, 0.02, 0.012], [0.001, 0.97, 0.001, 0.003], [0.001, 0.0001, 0.97, 0.0002]],
    ]
)
origins = np.concatenate([origins, 1 - origins.sum(axis=1, keepdims=True)], axis=1)
recipes = np.array([[0.42, 0.10], [0.22, 0.30]])  # inputs of each sector (row) per unit of output
baskets = np.array([[0.18, 0.35, 0.3, 0.26], [0.82, 0.65, 0.7, 0.74]])

coefficients = np.einsum("sij,st->isjt", origins, recipes).reshape(8, 8)
final = np.einsum("sij,sj,j->isj", origins, baskets, gdp).reshape(8, 4)
output = np.linalg.solve(np.eye(8) - coefficients, final.sum(axis=1))

lines = [f"{region}_{sector}" for region in regions for sector in sectors]
columns = [*lines, *(f"{region}_final" for region in regions)]
flows = pd.DataFrame(np.hstack([coefficients * output, final]), lines, columns)
flows.to_csv(folder / "invented.csv")
flows.round(1)

# %%
real = "wiod_small:2011"  # half a megabyte, fetched once
table = bl.read_table(real if is_available(real) else folder / "invented.csv")
table

# %% [markdown]
# ## The scenario
#
# `home` and `partner` say whose question it is. Tariffs are threatened in 2024 and may come in
# 2025. If they do, there is a chance of a truce in each of the next four years, and what is left
# over stays at war. The rates and probabilities are assumptions.

# %%
text = """
name = "tariff-war"
announced = 2024
start = "peace"
home = "USA"
partner = "CHN"

[states.peace]
[states.bluff]

[[states.war.barriers]]
importer = "home"
exporter = "partner"
sector = "goods"
tariff_pct = 25

[[states.war.barriers]]
importer = "partner"
exporter = "home"
sector = "goods"
tariff_pct = 15

[[states.truce.barriers]]
importer = "home"
exporter = "partner"
both_ways = true
sector = "goods"
tariff_pct = 5

[[events]]
date = 2025
from = "peace"
to = { bluff = 0.4, war = 0.6 }

[[events]]
date = 2026
until = 2029
from = "war"
to = { truce = 0.2 }
"""
(folder / "tariff-war.toml").write_text(text, encoding="utf-8")
scenario = bl.load_scenario(folder / "tariff-war.toml")
plots.beliefs(scenario)

# %% [markdown]
# A slip in the file is refused, with its place and the likely cure.

# %%
(folder / "slip.toml").write_text(text.replace("truce = 0.2", "truse = 0.2"), encoding="utf-8")
try:
    bl.load_scenario(folder / "slip.toml")
except bl.InputError as error:
    print(str(error).replace(scratch.name, "."))

# %% [markdown]
# ## Three answers
#
# Each model takes the detail that it can use, and `regions` has Mexico solved apart. Read the
# notes: they say what was averaged, and which parameters are still those estimated for the UK.

# %%
comparison = bl.compare(scenario, table=table, regions=["MEX"])
assert bl.check(comparison, table=table)["passed"].all()
bl.show(comparison)

# %% [markdown]
# ## Third countries
#
# A model's own result has all that it knows, which for `gvc` is every region and sector.

# %%
static = GVC(table).solve(scenario)
plots.winners_and_losers(static, by="region", outcomes=["war"])

# %%
war = static.sel(outcome="war")
into_usa = war["bilateral_trade_long_run"].sel(importer="USA").to_series().drop("USA")
Markdown(f"""
In a lasting war, US imports from China change by {into_usa["CHN"]:.0f}%. The supplier whose sales
to the US do best is {region_name(into_usa.idxmax())} ({into_usa.max():+.1f}%).
""")

# %% [markdown]
# ## Your own parameters and beliefs
#
# Models and scenarios never change; `replace`, `with_beliefs`, `scaled` and `only` make new ones.
# Does it matter, while the war lasts, whether exporters expect a truce?

# %%
dynamic = TradeDSGE(table, export_participation=0.18, exit_rate=0.1)
leaving = {}
for chance in (0.05, 0.2, 0.6):
    result = dynamic.solve(scenario.with_beliefs(truce=chance))
    exporters = result["export_participation"].sel(outcome="war", exporter="CHN", importer="USA")
    leaving[f"{chance:.0%} a year"] = exporters.to_series().loc[:2040]

ax = pd.DataFrame(leaving).plot(xlabel="", ylabel="Percent change", figsize=(7, 3.6))
ax.set_title("Chinese firms that export to the US, if no truce ever comes")
ax.legend(title="Chance of a truce")
scratch.cleanup()

# %% [markdown]
# The same question from the command line:
#
# ```text
# brexitlab compare tariff-war.toml --table wiod_small:2011 --regions MEX --out war.nc
# ```
