"""Stock size before whaling, by the simple methods that Woodby & Botkin (1993) review."""
