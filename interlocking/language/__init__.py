"""What a model is written in: machines, conditions, claims and systems."""
