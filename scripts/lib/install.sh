# Installs what is missing, and says so first. Sourced by the scripts, from the checkout's root.

source scripts/lib/lanes.sh

fail() {
  echo "$*" >&2
  exit 1
}

# apt_install PURPOSE PACKAGE...
apt_install() {
  local purpose=$1 sudo=
  shift
  command -v apt-get >/dev/null || return 1
  [ "$(id -u)" = 0 ] || sudo=sudo
  echo "Installing the Debian packages $*, $purpose."
  $sudo apt-get update -qq && $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

has() {
  for program in "$@"; do command -v "$program" >/dev/null && return; done
  return 1
}

install_wasm_target() {
  [ -d "$(rustc --print sysroot)/lib/rustlib/wasm32-unknown-unknown" ] && return
  [ -x /usr/bin/cargo ] && [ -d /usr/lib/rustlib/src/rust/library ] && return
  echo "Adding rustup's target wasm32-unknown-unknown."
  has rustup && rustup target add wasm32-unknown-unknown && return
  apt_install "since rustup cannot give that target here" rustc-web cargo-web rust-web-src ||
    fail "Install Rust's target wasm32-unknown-unknown, and run this again."
}

install_npm_packages() {
  cmp -s package-lock.json node_modules/.installed && return
  echo "Installing the npm packages of package-lock.json into node_modules/."
  npm ci --no-audit --no-fund
  cp package-lock.json node_modules/.installed
}

require_compilers() {
  has cargo || fail "Install Rust 1.89 or later with rustup, and run this again."
  has npm && node -e 'const [a, b] = process.versions.node.split(".").map(Number); process.exit(+(a * 100 + b < 2019))' ||
    fail "Install Node.js 20.19 or later, with npm, and run this again."
}

install_build_tools() {
  side_by_side install_wasm_target install_npm_packages
}

install_linters() {
  cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1 && return
  echo "Adding rustup's components rustfmt and clippy."
  rustup component add rustfmt clippy
}

install_test_tools() {
  has chromium chromium-browser google-chrome || apt_install "to run the browser tests" chromium ||
    fail "Install Chromium, and run this again."

  local oracles=()
  for program in ghdl cadical iverilog yosys berkeley-abc python3; do has $program || oracles+=("$program"); done
  has firefox firefox-esr || oracles+=(firefox-esr)
  [ ${#oracles[@]} = 0 ] || apt_install "which the tests check our results against" "${oracles[@]}" ||
    echo "Could not install ${oracles[*]}. The tests that need them will be skipped."
}
