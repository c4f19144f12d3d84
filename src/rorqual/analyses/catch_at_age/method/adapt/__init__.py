"""ADAPT: numbers at age from catches at age and surveys (Butterworth et al. 1999)."""
