"""The third stage: gather the readings of a layout into a table."""
