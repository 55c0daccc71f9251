"""A real crossing held against the model, at its terminals: test sheets and recorded logs."""
