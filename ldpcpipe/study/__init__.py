"""The study file: its models, its validation, and the jobs that it expands to.

Every cluster job parses the study again, so nothing here imports numpy, numba or pandas.
"""
