"""Maximum likelihood: the FITTER of HITTER-FITTER."""
