# One fit to each row of a table. The file here is SYNTHETIC; put your own in its place.
format_version: 1
name: synthetic-series
description: The height of the ionosphere, hour by hour, from synthetic peak frequencies.

profile:
  source: hybrid # or the folder of an earlier run
  disturbances:
    - kind: shift
      by_km: { start: 0, min: -15, max: 15 }

series:
  file: synthetic-modes.csv
  free: [shift.by_km]
  targets:
    - { kind: resonances, definition: peak, error: [0.01, 0.02, 0.03] }
