"""Hypothesis strategies and the common contract, for property tests of any model.

::

    from hypothesis import given
    from brexitlab.testing import assert_contract, scenarios

    @given(scenarios())
    def test_my_model(scenario):
        assert_contract(MyModel(), scenario)

The assertions need nothing more than brexitlab. The strategies need the `testing` extra.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from brexitlab.errors import missing_extra
from brexitlab.testing.contract import assert_contract
from brexitlab.testing.uniform import assert_uniform_barriers_agree

if TYPE_CHECKING:
    from brexitlab.testing.firms import firms_models
    from brexitlab.testing.gvc import gvc_models
    from brexitlab.testing.strategies import scenarios, tables, uneven_scenarios
    from brexitlab.testing.trade_dsge import trade_dsge_models

_HOMES = {
    "firms_models": "firms",
    "gvc_models": "gvc",
    "scenarios": "strategies",
    "tables": "strategies",
    "trade_dsge_models": "trade_dsge",
    "uneven_scenarios": "strategies",
}

__all__ = [
    "assert_contract",
    "assert_uniform_barriers_agree",
    "firms_models",
    "gvc_models",
    "scenarios",
    "tables",
    "trade_dsge_models",
    "uneven_scenarios",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'brexitlab.testing' has no attribute {name!r}")
    if find_spec("hypothesis") is None:
        raise ModuleNotFoundError(missing_extra(f"The strategy {name}", "testing"))
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
