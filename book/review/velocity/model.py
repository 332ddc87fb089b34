"""Two P reflections, and a shear wave split along axes 20 degrees from X and Y."""

TIMES = (0.45, 0.8, 1.2, 1.28)
VELOCITIES = (1900, 2200, 1500, 1380)
# On Z, X and Y.
MOTIONS = ((0.92, 0.35, 0.17), (0.95, 0.28, -0.14), (-0.15, 0.93, 0.34), (-0.15, -0.34, 0.93))
MEASURES = ("semblance", "matched", "covariance", "combined")
