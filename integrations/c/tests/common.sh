# shellcheck shell=bash disable=SC2034
# What `run` and `platforms` share. Their argument is cargo's folder, and they work in a temporary one.
set -euo pipefail
shopt -s inherit_errexit
target=$1 source=$(cd "$(dirname "$0")/.." && pwd)
root=$(cd "$source/../.." && pwd)
bcn=$target/debug/bcn samples=("$root"/examples/assets/*.dds)
strict=(-std=c99 -O2 -Wall -Wextra -Wconversion -pedantic -Werror)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

heading() { printf '\n== C: %s\n' "$*"; }
fail() { echo "error: $*" >&2 && exit 1; }

# cmake_build SOURCE FOLDER SETTING...
cmake_build() {
    cmake -S "$1" -B "$2" --log-level=WARNING --no-warn-unused-cli -DCMAKE_RULE_MESSAGES=OFF -DBCN_CARGO_DIR="$target" "${@:3}" > /dev/null
    CARGO_TERM_QUIET=true cmake --build "$2" --parallel "$(nproc)" > /dev/null
}

# The global symbols that a library defines, other than ours.
foreign_symbols() {
    llvm-nm --quiet --extern-only --defined-only --format=just-symbols "$@" | grep -Ev '^$|:$|^_?bcn[_.]' || true
}
