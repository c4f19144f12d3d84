"""How work is run: threads, Dask, checkpoints and progress."""
