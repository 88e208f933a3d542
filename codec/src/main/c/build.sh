#!/bin/sh
# Usage: build.sh JAVA_HOME OUTPUT_DIRECTORY
# Builds the native kernel for each processor that has a compiler here. On any other, the jar uses
# plain Java.
set -eu
include=$1/include
output=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
built=$scratch/kernel.so

# Usage: build JAVA_ARCH GNU_ARCH HEADER FLAG
build() {
  library=$output/libspoor-linux-$1.so
  cc=$2-linux-gnu-gcc
  [ "$(uname -m)" != "$2" ] || cc=${CC:-cc}
  if ! printf '#include <jni.h>\n#include <%s>\n' "$3" |
    "$cc" "$4" -I"$include" -I"$include/linux" -E - >/dev/null 2>&1; then
    echo "No native kernel for $1: it needs $cc, the C library's headers and jni.h"
    rm -f "$library"
    return
  fi
  # --no-undefined proves that the library needs no libc, so that it loads beside any.
  "$cc" -std=gnu11 -O2 -Wall -Wextra -fPIC -shared -s -fvisibility=hidden -fno-stack-protector \
    -nostdlib -Wl,--no-undefined -Wl,-z,noexecstack -Wl,--hash-style=both \
    -I"$include" -I"$include/linux" -o "$built" "$(dirname "$0")/kernel.c"
  # A file with a new date would make Maven compile every module again.
  cmp -s "$built" "$library" || cp "$built" "$library"
}

mkdir -p "$output"
build amd64 x86_64 immintrin.h -mgfni
build aarch64 aarch64 arm_neon.h -march=armv8-a
