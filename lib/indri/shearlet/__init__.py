"""The fast finite shearlet transform and denoising with it."""
