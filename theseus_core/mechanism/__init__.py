"""The mechanism in closed form: prior, Δ range, contract, equilibrium and payments."""
