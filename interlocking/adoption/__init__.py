"""Proves a `transitions` machine that was written without this package."""

from interlocking.adoption.adopted import Adopted, adopt

__all__ = ["Adopted", "adopt"]
