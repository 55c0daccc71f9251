"""Proves a `transitions` machine that was written without this package."""
