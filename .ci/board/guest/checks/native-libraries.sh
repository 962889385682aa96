# shellcheck shell=bash
# Native code in the jar must load in each Java. A new native library gets its check here; SQLite's is in history.sh.

scene vd6283

use_linux32
luxd scan --bus 2 >scan.log 2>&1 || true
expect "diozero's library loads under linux32" grep 'chip: vd6283' scan.log
expect "scan warns of an adapter without block transfers" grep 'i2c-2 cannot make I2C block transfers' scan.log

mkdir noexec
mount -t tmpfs -o noexec tmpfs noexec
LUXD_JAVA_OPTS=-Djava.io.tmpdir=$PWD/noexec luxd scan >noexec.log 2>&1 || true
umount noexec
expect "a library that cannot load is explained" grep 'did not load.*failed to map segment.*noexec' noexec.log
