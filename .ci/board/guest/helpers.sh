# shellcheck shell=bash
# What a check may use. A check is a Bash script that ends at its first failure; the *.log files in its folder are then shown.

as_luxd=(setpriv --reuid=luxd --regid=luxd --init-groups)
psk=only-for-this-board
server=
observers=()
trap stop_server EXIT

# Usage: expect DESCRIPTION COMMAND...
expect() {
  local output
  if output=$("${@:2}" 2>&1); then
    echo "ok: $1"
  else
    echo "not ok: $1: $output"
    exit 1
  fi
}

# Repeats a command until it succeeds, for up to two minutes of the board's time.
eventually() {
  local deadline=$((SECONDS + 120))
  while [ $SECONDS -lt $deadline ]; do
    "$@" >/dev/null 2>&1 && return
    sleep 1
  done
  "$@"
}

# Usage: prints PATTERN COMMAND...
prints() {
  local output
  output=$("${@:2}" 2>&1)
  echo "got '$output'"
  [[ $output =~ $1 ]]
}

# Usage: lacks PATTERN FILE
lacks() {
  [ -f "$2" ] && ! grep -E "$1" "$2"
}

# Usage: gives NUMBER PERCENT COMMAND...
gives() {
  local output
  output=$("${@:3}" 2>&1)
  echo "got '$output', not $1 within $2 %"
  [[ $output =~ ^[0-9.]+$ ]] && awk "BEGIN { exit !($output >= $1 * (1 - $2 / 100) && $output <= $1 * (1 + $2 / 100)) }"
}

# Usage: scene CHIP LINE...
# Connects a chip, or changes what it sees. The chip's source file lists the lines.
scene() {
  printf '%s\n' "${@:2}" >/run/next-scene
  mv /run/next-scene "/run/scenes/$1"
}

# Runs the package's command as the service's user.
luxd() {
  "${as_luxd[@]}" luxd "$@"
}

# Runs every later luxd under linux32, where the kernel describes its processor as a 32-bit one. Both diozero and SQLite
# choose their native library by that description.
use_linux32() {
  as_luxd+=(linux32)
}

# Starts a server with the configuration on standard input, to which it adds a DTLS key, and waits until it listens.
start_server() {
  {
    cat
    echo 'state-dir: state'
    echo "dtls: {clients: [{identity: board, psk: $psk}]}"
  } >luxd.yaml
  chown luxd luxd.yaml
  chmod 600 luxd.yaml
  "${as_luxd[@]}" luxd serve --config luxd.yaml >serve.log 2>&1 &
  server=$!
  expect "the server starts" eventually grep 'coaps://' serve.log
}

stop_server() {
  if [ -n "$server" ]; then
    kill "$server" "${observers[@]}" || true
    wait
    server=
    observers=()
  fi
}

# These print a resource's primary value, or the code and text of an error. libcoap shares no code with the server.
get() {
  coap-client-notls -B 15 -A text/plain "coap://127.0.0.1$1"
}

get_over_dtls() {
  coap-client-openssl -B 60 -A text/plain -u board -k "$psk" "coaps://127.0.0.1$1"
}

get_json() {
  coap-client-notls -B 15 -A application/json "coap://127.0.0.1$1"
}

# Usage: put PATH TEXT
put() {
  coap-client-notls -B 15 -m put -e "$2" "coap://127.0.0.1$1"
}

# Usage: observe PATH FILE
# Writes each notification's primary value to a line of the file, until `stop_server`.
observe() {
  coap-client-notls -s 3600 -B 3600 -w -A text/plain -o "$2" "coap://127.0.0.1$1" &
  observers+=($!)
}
