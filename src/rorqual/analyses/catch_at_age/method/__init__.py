"""ADAPT, and the fit of MSYR to the recruitment it estimates."""
