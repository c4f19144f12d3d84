"""The Gray Whale Strike Limit Algorithm, as the Commission's routines of June 2004 compute it."""
