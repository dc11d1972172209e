"""`python -m a627x.cli`."""

from . import main

raise SystemExit(main())
