"""The words that pictures share with tables."""

from brexitlab.present.wording import place

__all__ = ["place"]
