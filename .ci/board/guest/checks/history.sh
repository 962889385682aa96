# shellcheck shell=bash
# History needs SQLite's native library. One server records, and the next can answer only from the file.

serve_history() {
  start_server <<END
history: {}
sensors:
  desk: {chip: bh1750, bus: 1}
END
}

# Usage: recorded STEP COLUMN
# Prints the last value in a column of the history.
recorded() {
  get "/sensors/desk/history?from=10min&step=$1" | tr -d '\r' |
    awk -F , -v name="$2" '
      NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) column = i; if (!column) print; next }
      column && $column != "" { last = $column }
      END { print last }'
}

scene bh1750 'lux 500'
serve_history
expect "a query gives the light" eventually gives 500 1 recorded 1s illuminance
scene bh1750 'lux 2000'
expect "a query gives the new light" eventually gives 2000 1 recorded 1s illuminance
stop_server
expect "recording gave no warning" lacks 'WARN|ERROR' serve.log

use_linux32
scene bh1750 'unplugged 1'
serve_history
expect "single readings outlast a restart" eventually gives 2000 1 recorded 1s illuminance
expect "hours outlast a restart" gives 500 1 recorded 1h illuminance_min
