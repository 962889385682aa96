# One simulated sensor of each family, all in the same light.
name: demo
web: {port: 8683}
history: {}
sensors:
  vd6283: {chip: vd6283, bus: simulated, flicker: {spi: simulated}}
  apds9930: {chip: apds9930, bus: simulated}
  tsl4531: {chip: tsl4531, bus: simulated}
simulation: {illuminance: 500, cct: 4000, proximity: 0.5}
