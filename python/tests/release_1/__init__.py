"""What release 1 of the package made, and the program that made it."""
