"""A system of many copies, such as tracks, is searched with two of them. The evidence is lifted to all."""
