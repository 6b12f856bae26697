"""Measures the speed, size and accuracy of stackloft; run.sh is the way in."""
