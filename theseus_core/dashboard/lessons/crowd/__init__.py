"""Lesson 2, Truth discovery."""

from .crowd_demos import all_careless, one_careless, sharpness, stepper
from .crowd_picture import picture

__all__ = ["all_careless", "one_careless", "picture", "sharpness", "stepper"]
