"""Looks for invariants and traces. None of it is trusted: all that it finds is checked."""
