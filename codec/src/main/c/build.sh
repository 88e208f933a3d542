#!/bin/sh
# Usage: build.sh JAVA_HOME OUTPUT_DIRECTORY
# Builds the native kernel. Where it cannot be built at all, the jar goes without and uses plain Java.
set -eu
include=$1/include
library=$2/libspoor-linux-amd64.so
cc=${CC:-cc}

skip() {
  echo "Building without the native kernel: $1"
  exit 0
}

rm -f "$library"
[ "$(uname -m)" = x86_64 ] || skip "it needs x86-64"
command -v "$cc" >/dev/null || skip "no C compiler ($cc)"
[ -f "$include/jni.h" ] || skip "no jni.h in $include"
printf '#include <stdio.h>\n#include <immintrin.h>\n' | "$cc" -mgfni -E - >/dev/null 2>&1 ||
  skip "$cc lacks GFNI or the C library's headers"

mkdir -p "$2"
# --no-undefined proves that the library needs no libc, so that it loads beside any.
"$cc" -std=gnu11 -O2 -Wall -Wextra -fPIC -shared -s -fvisibility=hidden -fno-stack-protector \
  -nostdlib -Wl,--no-undefined -Wl,-z,noexecstack -I"$include" -I"$include/linux" \
  -o "$library" "$(dirname "$0")/kernel.c"
