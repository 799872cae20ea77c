"""What the lesson notebooks are built from. People copy those, so these names stay.

Each lesson has a module or a folder with its picture, its demos and their charts. A notebook
imports it by name, so a new one need not be listed here.
"""

from . import contract, crowd, rules, stress
from .closing_quiz import QuizQuestion, next_lesson, quiz
from .illustrations import equation
from .lesson_progress import start
from .prediction import predict
from .stress.cheats import cheating
from .worker.effort_game import game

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
