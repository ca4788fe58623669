# Sourced by run and run-tests, with $root set to the checkout. Messages go to standard error.
# shellcheck shell=bash
: "${root:?}"
venv=${HNB_VENV:-$root/.venv}

QT_PACKAGES=(
    libgl1 libegl1 libgl1-mesa-dri libglx-mesa0 libdbus-1-3 libfontconfig1 libglib2.0-0
    libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0
    libxcb-render-util0 libxcb-shape0 libxcb-xfixes0 libxcb-xinerama0 fonts-dejavu-core
)

say() { echo "hnb: $*" >&2; }

has_display() { [[ $(uname) != Linux || -n ${DISPLAY:-}${WAYLAND_DISPLAY:-} ]]; }

# On Debian and Ubuntu, install the packages that are missing, or print the command that would.
install_packages() {
    command -v dpkg-query >/dev/null && command -v apt-get >/dev/null || return 0
    local missing=() package as_root=()
    for package in "$@"; do
        # Newer releases have renamed some libraries, adding t64.
        [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" "${package}t64" 2>/dev/null) == *ii* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo -n)
    if "${as_root[@]}" true 2>/dev/null; then
        say "installing system packages: ${missing[*]}"
        "${as_root[@]}" apt-get update -qq >&2 || true
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null && return 0
    fi
    say "some system packages are missing. Install them with:"
    echo "    sudo apt-get install ${missing[*]}" >&2
    return 1
}

find_python() {
    local python
    for python in ${PYTHON:-python3 python3.13 python3.12 python3.11 python}; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null &&
            echo "$python" && return 0
    done
    say "Python 3.11 or later is needed. Install it, or name it in the variable PYTHON."
    return 1
}

make_venv() {
    local python
    "$venv/bin/python" -m pip --version >/dev/null 2>&1 && return 0
    python=$(find_python)
    "$python" -c 'import ensurepip' 2>/dev/null || install_packages "${python##*/}-venv"
    "$python" -m venv "$venv"
}

# Install the project with some extras, unless that was done for this pyproject.toml.
install_project() {
    local stamp=$venv/installed-$1 wanted
    wanted="$root $(cksum <"$root/pyproject.toml")"
    [[ $(cat "$stamp" 2>/dev/null) != "$wanted" ]] || return 0
    make_venv
    say "installing into $venv, which takes a few minutes the first time"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile \
        -e "${root}[$1]" >&2
    # Quicker than pip's own: on all cores, and without the libraries' tests.
    "$venv/bin/python" -m compileall -qq -j 0 -x '/_?tests?/' "$venv"/lib "$root"/hnb_* >&2 || true
    echo "$wanted" >"$stamp"
    compile_engine
}

# Fill the cache of compiled kernels on all cores. If that fails, each is compiled at its first use.
compile_engine() { "$venv/bin/hnb" compile >/dev/null || true; }
