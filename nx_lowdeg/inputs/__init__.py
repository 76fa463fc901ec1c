"""The door: whatever users pass is checked and converted here, once, for every method."""
