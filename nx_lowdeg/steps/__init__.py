"""The steps of a call that lie between reading it and returning: pose, solve and write."""
