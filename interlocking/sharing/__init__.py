"""Proofs shared between systems that differ only in numbers. `refinement` is the part that is trusted."""
