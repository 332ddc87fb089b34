"""Groups of parameters that several programs take, with the reading of them."""
