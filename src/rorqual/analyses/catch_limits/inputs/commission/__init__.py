"""The input files of the International Whaling Commission's programs."""
