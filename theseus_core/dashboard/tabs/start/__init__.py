"""Start here: a path on which a newcomer is a worker, watches a round and meets the plots."""

from .start_tab import StartHere

__all__ = ["StartHere"]
