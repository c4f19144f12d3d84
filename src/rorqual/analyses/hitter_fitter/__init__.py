"""`hit` and `fit`, as in HITTER-FITTER."""
