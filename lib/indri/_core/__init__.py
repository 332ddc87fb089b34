"""Numerics that several methods share. Private."""
