"""Runs the real `transitions` machines. Nothing here depends on the exporter or the search."""
