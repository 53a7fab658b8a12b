# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # One shock in three models
#
# Steinberg's barriers and beliefs, put to `gvc`, `trade_dsge` and `firms`. We compare the answers,
# prove each equilibrium, find out why they differ, test how robust they are, and save the lot.
#
# If an import below fails, run `pip install ".[course]"` in a clone of brexitlab.

# %%
import tempfile
from pathlib import Path

import pandas as pd
from IPython.display import Markdown

import brexitlab as bl
from brexitlab.firms import Firms
from brexitlab.gvc import GVC
from brexitlab.present import plots
from brexitlab.present.course.classroom import real_table
from brexitlab.trade_dsge import TradeDSGE

table = real_table("wiod_small:2011")  # bl.read_table, but offline it gives the built-in table
regions = [code for code in ("IRL", "USA") if code in table.regions]

# %% [markdown]
# ## The question
#
# A scenario is a set of policy states and what people believe about moving between them. Every
# model reads the same one.

# %%
scenario = bl.load_scenario("steinberg2017")
plots.beliefs(scenario)

# %% [markdown]
# ## The answers
#
# Every number is a percentage change from the baseline, and negative is a loss. `firms` has no
# trade, so `compare` hands it the sales wedges that stand for the barriers in `gvc`. The notes say
# so, and it is no independent witness. `regions` are reported too, by every model that can.

# %%
comparison = bl.compare(scenario, table=table, regions=regions)
bl.show(comparison)

# %%
plots.winners_and_losers(comparison)

# %%
plots.paths(comparison, "gdp_volume", outcomes=["soft", "hard"], until=2045)

# %% [markdown]
# The comparison is an `xarray.Dataset`. What a model has no concept of is NaN, never zero.

# %%
hard = comparison.sel(outcome="hard")
hard["welfare_long_run"].to_pandas().round(3)

# %% [markdown]
# ## The proof
#
# `check` recomputes every equilibrium condition from the solution's own numbers, by code that
# shares nothing with the solvers. These are the five that come nearest to their tolerance.

# %%
proof = bl.check(comparison, table=table).to_dataframe()
assert proof["passed"].all()
proof.loc[(proof["error"] / proof["tolerance"]).nlargest(5).index]

# %% [markdown]
# ## Like for like
#
# `firms` holds the wage fixed, and the trade models hold employment fixed. Any set of models can be
# compared, under labels of your choice, so we can give them all the same closure. From here on the
# table has three regions and two sectors, since each study solves the models many times.

# %%
world = table.around("GBR", "EU27").aggregate(sectors="goods_services")
models = {
    "gvc": GVC(world),
    "trade_dsge": TradeDSGE(world),
    "firms, clearing wage": Firms(labour_market="clearing"),
    "firms, fixed wage": Firms(),
}
closures = bl.compare(scenario, models)
plots.comparison(closures)

# %% [markdown]
# ## Why they differ
#
# `explain` takes any two runs, flips each difference between them in every order, and returns
# Shapley values that add up to the gap.

# %%
why = bl.explain(models["gvc"], models["trade_dsge"], variable="welfare_long_run")
plots.waterfall(why, outcomes=["hard"])

# %%
causes = why["contribution"].sel(outcome="hard").to_series()
Markdown(f"""
The gap is {causes.sum():+.3f} points. The largest cause is `{causes.abs().idxmax()}`
({causes[causes.abs().idxmax()]:+.3f}), and {causes["model"]:+.3f} is left unexplained.
""")

# %% [markdown]
# ## How robust?
#
# A sweep takes parameters, the size of the shock and beliefs. A list makes a new dimension, and
# distributions are drawn together.

# %%
inputs = {
    "armington_elasticity": bl.Uniform(2.5, 4.5),
    "belief_hard": bl.Uniform(0.25, 0.75),
    "shock_scale": bl.Uniform(0.75, 1.25),
}
swept = bl.sweep(models["trade_dsge"], scenario, inputs, draws=12, workers=1)
plots.sweep_bands(swept, "consumption")

# %%
after_the_vote = swept.sel(region="GBR", as_of="leave")
pd.DataFrame(
    {
        name: after_the_vote[f"{name}_band"].to_series()
        for name in ("welfare_expected", "uncertainty_expected")
    }
).round(4)

# %% [markdown]
# ## Keep it
#
# A `.nc` file holds the scenario, all parameters and the table's checksum, so it says how to make
# it again. `.csv` and `.xlsx` hold the findings, `bl.to_latex` gives the tables for a paper, and
# `bl.report` a page to send to a co-author.

# %%
with tempfile.TemporaryDirectory() as folder:
    bl.save(comparison, Path(folder, "comparison.nc"))
    assert bl.load(Path(folder, "comparison.nc")).identical(comparison)

print(bl.to_latex(why))
