# A VD6283 on the header of a Raspberry Pi. It is a 1.8 V part: see docs/wiring.md before connecting it.
coap:
  bind: all                    # readable from the local network; writable from this machine only
web: {port: 8683}              # on loopback; add "bind: all" to open the page to the network
history: {}                    # keeps readings and daily totals: see docs/history.md
sensors:
  vd6283:
    chip: vd6283
    bus: 1                     # /dev/i2c-1, on pins 3 and 5
