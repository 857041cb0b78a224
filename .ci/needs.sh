# Sourced by the run scripts, from any folder. It sets $root to the project's folder.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Installs those of the Debian packages that are missing. Other systems are only told what is needed, by `build`.
need() {
  needed+=("$@")
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
  local package missing=() asRoot=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing the missing packages: ${missing[*]}" >&2
  ((EUID == 0)) || asRoot=(sudo)
  # One unreachable source fails the update, though the others may serve.
  "${asRoot[@]}" apt-get update -qq >&2 || true
  if ! "${asRoot[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" \
    >/dev/null </dev/null; then
    echo "That failed. Install them yourself, as root: apt-get install ${missing[*]}" >&2
    exit 2
  fi
}

# build PRESET [TARGET]. All output goes to standard error, and none if there is nothing to do.
build() {
  local preset=$1 folder=$root/build/$1 log
  shift
  # Configuring again finds packages that were installed since.
  if ! log=$(cd "$root" && cmake --preset "$preset" 2>&1); then
    printf '%s\nCMake failed. This needs, by their Debian names: %s\n' "$log" "${needed[*]}" >&2
    exit 2
  fi
  ninja -C "$folder" -n "$@" | grep -q 'no work to do' || ninja -C "$folder" "$@" >&2
}

needed=()
basics=(g++ cmake ninja-build libeigen3-dev)
