"""What the engine and the solvers find, in the terms of the user."""
