"""What the lesson notebooks are built from. People copy those, so these names stay.

Each lesson has a module with its picture and its demos. A notebook imports it by name, so a new
one need not be listed here.
"""

from . import contract, crowd, rules, stress
from .cheats import cheating
from .closing_quiz import QuizQuestion, next_lesson, quiz
from .illustrations import equation
from .lesson_progress import start
from .prediction import predict
from .worker import game

__all__ = [
    "QuizQuestion",
    "cheating",
    "contract",
    "crowd",
    "equation",
    "game",
    "next_lesson",
    "predict",
    "quiz",
    "rules",
    "start",
    "stress",
]
