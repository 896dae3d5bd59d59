"""What is wrong with a machine, from its gauges and its meter.

`field` and `stops` sort the readings, `trials` solves changed machines there, `candidates` lists what could be wrong,
`noise` says
how readings err, `weighing` finds how likely each explanation is, `conclusions` reports on them, and `carrying` puts
the
best into the machine. `fitting` takes these steps in turn, and `planning` chooses readings before they are taken.
"""
