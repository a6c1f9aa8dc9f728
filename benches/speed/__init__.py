"""The parts of compare.py, planning.py and limits.py."""
