"""What the lesson notebooks are built from. People copy those, so these names stay.

Each lesson has a folder with its picture, its demos and their charts. A notebook imports that
folder by name, so a new one need not be listed here.
"""

from . import contract, crowd, rules, stress
from .closing_quiz import QuizQuestion, next_lesson, quiz
from .lesson_progress import start
from .prediction import predict
from .stress.cheating_demo import cheating
from .typeset_equation import equation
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
