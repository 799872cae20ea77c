"""Helpers that know nothing of the model: array types, errors, inputs and results."""
