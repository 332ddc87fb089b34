"""What the examples of the book share."""
