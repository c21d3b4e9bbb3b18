"""What the tests of every release share."""
