# shellcheck shell=bash
# Finds or installs what the project's scripts need. Source it from the project's root.

target=${CARGO_TARGET_DIR:-$PWD/target}
# shellcheck disable=SC2034 # for the scripts that source this
wasm_output=$target/wasm/wasm32-unknown-unknown

# Mesa complains without it.
if [[ -z ${XDG_RUNTIME_DIR:-} ]]; then
    export XDG_RUNTIME_DIR=$target/runtime
    mkdir -p "$XDG_RUNTIME_DIR"
fi

is_installed() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$1" 2> /dev/null) == installed ]]
}

# install_packages PURPOSE PACKAGE...: installs those that are missing, on Debian and Ubuntu.
install_packages() {
    local purpose=$1 package missing=() as_root=()
    shift
    if ! command -v apt-get > /dev/null; then
        echo "error: please install $purpose (on Debian: $*)" >&2
        exit 1
    fi
    for package; do is_installed "$package" || missing+=("$package"); done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing $purpose: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" > /dev/null
}

# The tests' peers, astcenc and etcpak, are C++.
install_cpp_compiler() {
    command -v c++ > /dev/null || install_packages "a C++ compiler" g++
}

install_node() {
    command -v npm > /dev/null || install_packages "Node.js 20 or later, with npm" nodejs npm
}

# install_node_packages FOLDER
install_node_packages() {
    install_node
    if [[ ! $1/node_modules -nt $1/package-lock.json ]]; then
        echo "Installing the npm packages of $1" >&2
        npm --prefix "$1" ci --ignore-scripts --no-audit --no-fund
    fi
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

has_wasm_target() {
    [[ -d $(rustc --print sysroot)/lib/rustlib/wasm32-unknown-unknown ]]
}

# wasm_cargo COMMAND ARGUMENT...: cargo for wasm32, with its output below $wasm_output.
wasm_cargo() {
    local flags=(--target wasm32-unknown-unknown --target-dir "$target/wasm")
    if ! has_wasm_target && command -v rustup > /dev/null; then
        echo "Installing Rust's wasm32-unknown-unknown target" >&2
        rustup target add wasm32-unknown-unknown || true
    fi
    if has_wasm_target; then
        cargo "$1" "${flags[@]}" "${@:2}"
        return
    fi
    # Debian's toolchain comes with the source of the standard library, which cargo can build.
    install_packages "a Rust toolchain for wasm" rustc-web cargo-web rust-web-src rust-web-clippy lld-22
    RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc CARGO=/usr/bin/cargo CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22 \
        /usr/bin/cargo "$1" "${flags[@]}" -Zbuild-std=std,panic_abort "${@:2}"
}

# The bindings must come from the version of wasm-bindgen that is in Cargo.lock.
wasm_bindgen() {
    local version tool
    version=$(cargo pkgid wasm-bindgen)
    version=${version##*@}
    for tool in wasm-bindgen "$target/tools/bin/wasm-bindgen"; do
        if [[ $("$tool" --version 2> /dev/null) == "wasm-bindgen $version" ]]; then
            "$tool" "$@"
            return
        fi
    done
    echo "Installing wasm-bindgen-cli $version into $target/tools" >&2
    cargo install --quiet --debug --root "$target/tools" wasm-bindgen-cli --no-default-features --version "$version"
    "$tool" "$@"
}
