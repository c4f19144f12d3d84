"""Values to summaries, figures, reports and files."""
