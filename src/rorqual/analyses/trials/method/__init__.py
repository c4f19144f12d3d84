"""Closed-loop trials: simulated stocks, surveys of them, and rules that set their catches."""
