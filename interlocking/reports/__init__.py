"""Turns results and machines into text, data and drawings. Nothing here prints."""
