"""The pages. `Dashboard` is public; lessons use `theseus_core.dashboard.lessons`."""

from .page import Dashboard

__all__ = ["Dashboard"]
