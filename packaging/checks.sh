# shellcheck shell=bash
# What the checks of the packages share. It moves to a scratch folder with book.png in it.

ISBN=9780306406157
scratch=$(mktemp -d)
cd "$scratch" || exit
zint --barcode=EANX --data=$ISBN --scale=2 --quietzones --output=book.png

# Ends what the check has started.
clean_up() {
    jobs -p | xargs --no-run-if-empty kill 2>/dev/null || true
    wait
    cd / && rm -rf "$scratch"
}
trap clean_up EXIT

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# same WHAT ACTUAL EXPECTED
same() {
    [ "$2" = "$3" ] || fail "$1: got ${2@Q}, not ${3@Q}"
    echo "ok: $1"
}

# eventually WHAT COMMAND...: tries until it works. Only a failing check waits the whole ten minutes.
eventually() {
    local deadline=$((SECONDS + 600))
    until "${@:2}"; do
        ((SECONDS < deadline)) || fail "waited in vain until $1"
        sleep 1
    done
}

start_x_server() {
    Xvfb -displayfd 3 -screen 0 1400x860x24 -nolisten tcp -noreset 3>display 2>/dev/null &
    eventually "Xvfb has started" test -s display
    DISPLAY=:$(cat display)
    export DISPLAY
    unset WAYLAND_DISPLAY
}

# Whether the screen has the window's accent colour, as in the box around a barcode.
shows_window() {
    import -window root -depth 8 -format %c histogram:info:- | grep -i '#3DDCA4' >/dev/null
}
