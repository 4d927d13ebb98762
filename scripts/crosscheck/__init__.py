"""Checks of FaultLab against GHDL and against itself. `scripts/cross-check.py` is the command."""
