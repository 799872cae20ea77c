"""`python -m theseus_core` is the `theseus` command."""

import sys

from .cli import main

sys.exit(main())
