"""A system and its safety claims in the formats of other model checkers."""
