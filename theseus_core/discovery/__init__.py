"""Truth discovery: Algorithm 1, its weight functions, and reading users' tables."""
