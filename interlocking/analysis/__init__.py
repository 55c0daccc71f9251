"""Questions that take many proofs: which faults defeat a claim, and which changes the claims would miss."""
