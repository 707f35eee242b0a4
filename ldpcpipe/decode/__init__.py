"""Belief propagation: the vector decoder, and the float64 oracle that it is tested against."""
