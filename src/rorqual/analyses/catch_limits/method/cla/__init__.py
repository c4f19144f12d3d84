"""The Catch Limit Algorithm of the Revised Management Procedure."""
