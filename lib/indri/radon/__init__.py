"""The hyperbolic Radon transform and its uses."""
