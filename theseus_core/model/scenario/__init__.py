"""`Scenario`, which holds every input of the model, with its files, links and presets."""

from .fields import FIELDS, THRESHOLDS, WORDS, Scenario, as_scenario, differences

__all__ = ["FIELDS", "THRESHOLDS", "WORDS", "Scenario", "as_scenario", "differences"]
