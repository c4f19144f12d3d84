"""`yield`: yield and stock-recruitment curves."""
