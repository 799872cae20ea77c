"""Start here: a path on which a newcomer is a worker, watches a round and runs the platform."""

from .start_tab import StartHere

__all__ = ["StartHere"]
