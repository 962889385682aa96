# Keys and words that exclude those of sections.yaml.
coap: {bind: all, write: anybody, sources: anybody, multicast: off}
web: off
directory: coap://127.0.0.1:5700
sensors:
  desk: {chip: vd6283, bus: simulated, flicker: {spi: simulated}}
  shelf: {chip: vd6283, bus: simulated, flicker: off}
  door: {chip: apds9930, bus: simulated, interrupt: simulated}
simulation: {waveform: lamp.csv}
