"""One module a program: declare parameters, call the library, write."""
