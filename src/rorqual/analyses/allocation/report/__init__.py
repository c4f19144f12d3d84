"""An allocation among species as a result and a report."""
