"""Simulated rounds, and what is built on them: figures, theorem checks, sweeps, lessons."""
