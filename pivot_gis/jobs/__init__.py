"""One short function for each command, with its result: read the inputs, ask `analysis`, and return the numbers."""
