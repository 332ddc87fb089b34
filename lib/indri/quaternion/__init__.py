"""Quaternion methods for multicomponent records."""
