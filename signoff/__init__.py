"""Our own measurements, each run by make: synthesis figures, coverage, mutation, soak, benchmarks.

Nothing here is public.
"""

__all__: list[str] = []
