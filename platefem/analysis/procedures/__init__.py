"""From a structure to results: linear, second order and modes."""
