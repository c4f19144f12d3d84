"""Limits as results and reports: one module for each rule."""
