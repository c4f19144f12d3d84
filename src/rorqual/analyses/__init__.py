"""One folder a subject, each with its public functions, `inputs`, `method` and `report`."""
