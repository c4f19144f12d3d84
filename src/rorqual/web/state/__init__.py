"""What the page keeps: settings files in the working folder, and how they are edited."""
