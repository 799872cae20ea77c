"""What the lesson notebooks are built from. It changes with them, and is not a public API."""

from . import contract, crowd, live, stress
from .frame import predict, start
from .game import game

__all__ = ["contract", "crowd", "game", "live", "predict", "start", "stress"]
