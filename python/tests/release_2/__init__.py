"""What release 2 of the package made, and the program that made it."""
