"""Machines that several crossing types share."""
