"""The laws of allocation, and the uncertainty of what they give."""
