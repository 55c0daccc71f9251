"""Decides claims: `search` proposes evidence, and `core` and the replay check it."""
