"""The public functions: each joins inputs, an analysis and a result."""
