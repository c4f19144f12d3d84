"""MSYR from a series of recruitments (Butterworth & Punt 1999)."""
