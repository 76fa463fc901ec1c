"""Code that only words a warning or an error. Nothing here decides how an input is read."""
