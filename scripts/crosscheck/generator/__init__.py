"""Seeded, small, whole VHDL designs. A seed always gives the same text."""

from .design import generate

__all__ = ["generate"]
