"""The settings of a closed-loop trial."""
