"""Join lines into a network where they meet, and find the places where they fail to."""
