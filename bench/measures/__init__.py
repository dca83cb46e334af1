"""The parts of bench/measure, one for each kind of measurement."""
