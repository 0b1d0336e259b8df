"""The search for the best plan: annealing on surrogates, checked by full evaluations."""
