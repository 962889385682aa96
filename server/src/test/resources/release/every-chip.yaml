# The server that the release tests survey. Each simulated sensor is named after its chip.
limits: {requests-per-second: 1000000, writes-per-minute: 1000000}
sensors:
  vd6283: {chip: vd6283, bus: simulated, flicker: {every: 5s, spi: simulated}}
  apds9900: {chip: apds9900, bus: simulated}
  apds9901: {chip: apds9901, bus: simulated}
  apds9930: {chip: apds9930, bus: simulated}
  apds9950: {chip: apds9950, bus: simulated}
  apds9960: {chip: apds9960, bus: simulated}
  tsl4531: {chip: tsl4531, bus: simulated}
  absent: {chip: tsl4531, bus: 251}    # no such bus, so this one shows a failure
simulation: {illuminance: 500, proximity: 0.5}
