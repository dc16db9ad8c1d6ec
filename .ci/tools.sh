# shellcheck shell=bash
# Finds what the project's scripts need. Source it from the project's root.
#
# Only `tests/run` and `.ci/run` install anything, and they say so with BCN_INSTALL. Other scripts say what is missing.

target=${CARGO_TARGET_DIR:-$PWD/target}
# shellcheck disable=SC2034 # for the scripts that source this
wasm_output=$target/wasm/wasm32-unknown-unknown
cache=${XDG_CACHE_HOME:-$HOME/.cache}/bcn-wgpu
PATH=$cache/tools/bin:$PATH

# Mesa complains without it.
if [[ -z ${XDG_RUNTIME_DIR:-} ]]; then
    export XDG_RUNTIME_DIR=$target/runtime
    mkdir -p "$XDG_RUNTIME_DIR"
fi

may_install() { [[ -n ${BCN_INSTALL:-} ]]; }

# report_missing WHAT COMMAND: fails, with the command that would help.
report_missing() {
    echo "error: this needs $1. To install: $2" >&2
    return 1
}

is_installed() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$1" 2> /dev/null) == installed ]]
}

# need_packages PURPOSE PACKAGE...: those of Debian and Ubuntu.
need_packages() {
    local purpose=$1 package missing=() as_root=()
    shift
    for package; do is_installed "$package" || missing+=("$package"); done
    ((${#missing[@]})) || return 0
    if ! may_install || ! command -v apt-get > /dev/null; then
        report_missing "$purpose" "sudo apt-get install ${missing[*]}    (on Debian and Ubuntu)"
        return
    fi
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing $purpose: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" > /dev/null
}

# The tests' peers, astcenc and etcpak, are C++.
need_cpp_compiler() {
    command -v c++ > /dev/null || need_packages "a C++ compiler" g++
}

need_node() {
    command -v npm > /dev/null || need_packages "Node.js 20 or later, with npm" nodejs npm
}

# need_node_packages FOLDER
need_node_packages() {
    need_node || return
    [[ ! $1/node_modules -nt $1/package-lock.json ]] || return 0
    may_install || report_missing "the npm packages of $1" "npm --prefix '$PWD/$1' ci --ignore-scripts" || return
    echo "Installing the npm packages of $1" >&2
    npm --prefix "$1" ci --ignore-scripts --no-audit --no-fund
}

has_rust_target() {
    [[ -d $(rustc --print sysroot)/lib/rustlib/$1 ]]
}

# need_rust_target TRIPLE
need_rust_target() {
    has_rust_target "$1" && return
    may_install || report_missing "Rust's target $1" "rustup target add $1" || return
    rustup target add "$1"
}

# Where rustup cannot add the target, Debian's toolchain serves, which comes with the source of the standard library.
need_wasm_target() {
    is_installed rust-web-src && return
    need_rust_target wasm32-unknown-unknown && return
    may_install && need_packages "a Rust toolchain for wasm" rustc-web cargo-web rust-web-src rust-web-clippy lld-22
}

# The bindings must come from the version of wasm-bindgen that is in Cargo.lock.
need_wasm_bindgen() {
    local version
    version=$(cargo pkgid wasm-bindgen)
    version=${version##*@}
    [[ $(wasm-bindgen --version 2> /dev/null) != "wasm-bindgen $version" ]] || return 0
    local install=(cargo install wasm-bindgen-cli --no-default-features --version "$version" --root "$cache/tools")
    may_install || report_missing "wasm-bindgen $version" "${install[*]}" || return
    echo "Installing wasm-bindgen-cli $version into $cache/tools" >&2
    "${install[@]}" --quiet --debug
    hash -r
}

# need_wasm_tools [FOLDER...]: with the npm packages of those folders. It names all that is missing at once.
need_wasm_tools() {
    local status=0 folder
    need_wasm_target || status=1
    need_wasm_bindgen || status=1
    # The environment of `npm pack --dry-run` or `--json` must not reach this npm.
    for folder; do (unset "${!npm_config_@}" && need_node_packages "$folder") || status=1; done
    return $status
}

# with_clippy BUILD...: lints our crates in a build, whose dependencies the tests then share. `cargo clippy` would
# check them all apart, which takes nearly as long as building them.
with_clippy() {
    RUSTC_WORKSPACE_WRAPPER=$PWD/.ci/clippy CARGO_PROFILE_DEV_OPT_LEVEL=0 "$@"
}

# bevy_cargo FOLDER COMMAND ARGUMENT...: Bevy asks for a newer Rust than the library's, but builds with that too.
bevy_cargo() {
    cargo "$2" --manifest-path "$1/Cargo.toml" --ignore-rust-version --target-dir "$target/bevy" "${@:3}"
}

build_bevy() {
    with_clippy bevy_cargo integrations/bevy build --locked --all-targets
}

# wasm_cargo COMMAND ARGUMENT...: cargo for wasm32, with its output below $wasm_output.
wasm_cargo() {
    local flags=(--target wasm32-unknown-unknown --target-dir "$target/wasm")
    need_wasm_target
    if has_rust_target wasm32-unknown-unknown; then
        cargo "$1" "${flags[@]}" "${@:2}"
    else
        RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc CARGO=/usr/bin/cargo CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 \
            /usr/bin/cargo "$1" "${flags[@]}" -Zbuild-std=std,panic_abort "${@:2}"
    fi
}

# third_party_licences PACKAGE_ARGUMENT...: it names every crate that is compiled, though the optimiser leaves nothing of most.
third_party_licences() {
    echo "This package holds parts of Rust's standard library (MIT OR Apache-2.0), and may hold parts of these crates."
    local name version licence file
    cargo tree --locked "$@" --edges normal,no-proc-macro --prefix none --no-dedupe --format '{p} {l}' |
        grep -v '^bcn-' | sort -u | while read -r name version licence; do
        printf '\n==== %s %s: %s\n\n' "$name" "$version" "$licence"
        for file in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$name-${version#v}"/{LICEN,licen,COPY}*; do
            [[ ! -f $file ]] || cat "$file"
        done
    done
}
