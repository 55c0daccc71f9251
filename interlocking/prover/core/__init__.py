"""The trusted core: what the machines and claims mean as formulas, and the check of an invariant."""
