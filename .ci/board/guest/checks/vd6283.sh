# shellcheck shell=bash
# A user's first steps with a VD6283: scan, serve, read, and a wire that comes loose.

# ST's formula gives 240.497 lx for these rates, with the fake chip's factory calibration at gain 5x. RealBusIT has the sum.
scene vd6283 'rate 1100 3000 900 2000 300 4000'

luxd scan >scan.log 2>&1 || true
expect "scan finds the chip" grep -F 'vd6283: {chip: vd6283, bus: 1, address: 0x20}' scan.log
expect "scan gives no warning" lacks warning scan.log

# diozero runs lscpu while it starts. This one makes the start take longer than any transfer may.
mkdir slow
printf '#!/bin/sh\ntouch was-slow\nsleep 5\n' >slow/lscpu
chmod +x slow/lscpu
PATH=$PWD/slow:$PATH start_server <<END
sensors:
  desk: {chip: vd6283, bus: 1, gain: 5x, flicker: off}
END
expect "the lux is right over CoAP" eventually gives 240.497 0.1 get /sensors/desk/als
expect "the lux is right over DTLS" gives 240.497 0.1 get_over_dtls /sensors/desk/als
expect "the start was slow" ls was-slow
expect "a slow start is no failure" lacks 'hung|has failed' serve.log

scene vd6283 'unplugged 1'
expect "an unplugged chip is reported" eventually prints 'no answer from 0x20 on /dev/i2c-1' get_json /sensors/desk
expect "an unplugged chip gives no lux" prints '^5\.03' get /sensors/desk/als

scene vd6283 'rate 2200 6000 1800 4000 600 8000'
expect "the chip comes back, and reads the new light" eventually gives 480.994 0.1 get /sensors/desk/als
expect "the sensor is ok again" prints '^ok$' get /sensors/desk
