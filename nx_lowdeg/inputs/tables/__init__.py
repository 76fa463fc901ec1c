"""What the columns of a table hold, judged by their names and their first cells."""
