"""Studies that span the models: compare, bridge, explain, sweep, check, replicate."""
