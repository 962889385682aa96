sensors:
  desk: {chip: vd6283, bus: simulated, exposure: 80ms, interval: 2s, flicker: off}
  shelf: {chip: vd6283, bus: simulated, auto: off, flicker: off}
  door: {chip: apds9930, bus: simulated}
  hall: {chip: apds9960, bus: simulated}
  roof: {chip: tsl4531, bus: simulated}
