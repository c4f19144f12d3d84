"""The settings and tables of `rorqual vpa` and `rorqual msyr`."""
