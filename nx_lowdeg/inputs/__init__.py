"""The first step of a call. `request.read` is the whole sequence, so start reading there."""
