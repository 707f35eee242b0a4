"""Constructions: each is a module with a function of the same name, from parameters to a code."""
