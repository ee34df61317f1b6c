"""What follows from the equations without solving them in time."""
