"""From a scenario to arrays of values: the kernels, run in tiles and on threads."""
