#!/bin/sh
# Builds the paper's examples with pkg-config's flags alone: pkg_config.sh LIBDIR RUNNER...
set -eu
export PKG_CONFIG_PATH="$1/pkgconfig" LD_LIBRARY_PATH="$1"
shift
compile="cc -std=c99 -pedantic -Wall -Wextra -Werror $(dirname "$0")/paper.c $(pkg-config --cflags nbm)"
# shellcheck disable=SC2046
$compile $(pkg-config --libs nbm) -lm -o pkg_config_shared
$compile $(pkg-config --libs --static nbm | sed 's/-lnbm/-l:libnbm.a/') -o pkg_config_static
readelf -d pkg_config_shared | grep -q 'NEEDED.*libnbm\.so\.1'
if readelf -d pkg_config_static | grep libnbm; then exit 1; fi
"$@" ./pkg_config_shared
"$@" ./pkg_config_static
