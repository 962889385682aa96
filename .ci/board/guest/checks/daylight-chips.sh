# shellcheck shell=bash
# A BH1750, a VEML6030 and a TSL2591 under luxd's own drivers, and then the first two under the kernel's, as `chip: iio`.

chips=(bh1750 veml6030 tsl2591)

# The example of Vishay's application note. The kernel's driver gives the linear value.
vishay_lux=1658.349
vishay_linear_lux=1500.17

shine() {
  local chip
  for chip in "${chips[@]}"; do
    scene "$chip" "lux $1"
  done
}

# Usage: follows_steps FILE LEVEL...
# Succeeds if the file's readings are those levels in turn, within 1 %. At each step, one reading may mix the two levels.
follows_steps() {
  awk -v list="${*:2}" '
    function near(level) { return $1 >= level * 0.99 && $1 <= level * 1.01 }
    function between(a, b) { return ($1 - a) * ($1 - b) < 0 }
    BEGIN { last = split(list, levels); step = 1 }
    NF == 0 || near(levels[step]) { next }
    step < last && near(levels[step + 1]) { step++; next }
    step < last && between(levels[step], levels[step + 1]) && !mixed[step]++ { next }
    { print "reading " NR " is " $1 " lx"; wrong = 1 }
    END { print "reached level " step " of " last; exit wrong || step < last }
  ' "$1"
}

# luxd's own drivers.

levels=(500 20 30000 "$vishay_lux")
shine "${levels[0]}"
luxd scan >scan.log 2>&1 || true
expect "scan finds the VEML6030" grep -F '  veml6030: {chip: veml6030, bus: 1, address: 0x48}' scan.log
expect "scan finds the TSL2591" grep -F '  tsl2591: {chip: tsl2591, bus: 1, address: 0x29}' scan.log
expect "scan only guesses the BH1750" grep -F '# bh1750: {chip: bh1750, bus: 1, address: 0x23}' scan.log

start_server <<END
sensors:
  bh1750: {chip: bh1750, bus: 1}
  veml6030: {chip: veml6030, bus: 1, address: 0x48}
  tsl2591: {chip: tsl2591, bus: 1}
END
for chip in "${chips[@]}"; do
  eventually prints '^[0-9]' get "/sensors/$chip/als" >/dev/null
  observe "/sensors/$chip/als" "$chip.log"
done
for lux in "${levels[@]}"; do
  shine "$lux"
  for chip in "${chips[@]}"; do
    expect "$chip reads $lux lx" eventually gives "$lux" 1 get "/sensors/$chip/als"
  done
done
for chip in "${chips[@]}"; do
  expect "$chip gives no wrong reading while it changes its range" eventually follows_steps "$chip.log" "${levels[@]}"
done

put /sensors/veml6030/settings correction=off >put.log 2>&1
expect "veml6030 reads the linear value without correction" eventually gives "$vishay_linear_lux" 0.1 get /sensors/veml6030/als
expect "bh1750 has settled" eventually gives "$vishay_lux" 0.1 get /sensors/bh1750/als
native_bh1750=$(get /sensors/bh1750/als)
native_veml6030=$(get /sensors/veml6030/als)
stop_server
expect "no message was one that a datasheet forbids" lacks . /run/forbidden

# The kernel's drivers, on the same chips in the same light.

echo bh1750 0x23 >/sys/bus/i2c/devices/i2c-1/new_device
echo veml6030 0x48 >/sys/bus/i2c/devices/i2c-1/new_device
luxd scan >scan.log 2>&1 || true
expect "scan offers iio for the BH1750" grep -E '^  \w+: \{chip: iio, device: bh1750' scan.log
expect "scan offers iio for the VEML6030" grep -E '^  \w+: \{chip: iio, device: veml6030' scan.log
expect "scan does not complain of the kernel's drivers" lacks 'unbind' scan.log

start_server <<END
sensors:
  bh1750: {chip: iio, device: bh1750}
  veml6030: {chip: iio, device: veml6030@1-0048}
END
expect "the server is not root" prints '^luxd$' stat -c %U "/proc/$(pidof java)"
expect "both drivers of the BH1750 agree" eventually gives "$native_bh1750" 0.2 get /sensors/bh1750/als
expect "both drivers of the VEML6030 agree" eventually gives "$native_veml6030" 0.2 get /sensors/veml6030/als

echo 1-0023 >/sys/bus/i2c/drivers/bh1750/unbind
echo 1-0048 >/sys/bus/i2c/drivers/veml6030/unbind
expect "an unbound bh1750 is reported" eventually prints '^failed$' get /sensors/bh1750
expect "an unbound veml6030 is reported" eventually prints '^failed$' get /sensors/veml6030

# Bound in the other order, the devices swap their numbers. Each gets its own light, so that a mix-up would show.
scene bh1750 'lux 800'
scene veml6030 'lux 50'
echo 1-0048 >/sys/bus/i2c/drivers/veml6030/bind
echo 1-0023 >/sys/bus/i2c/drivers/bh1750/bind
expect "the devices have swapped their numbers" grep veml6030 /sys/bus/iio/devices/iio:device0/name
expect "bh1750 is found again" eventually gives 800 1 get /sensors/bh1750/als
expect "veml6030 is found again" eventually gives 50 2 get /sensors/veml6030/als
