# The real camera code against the kernel's virtual cameras. v4l2loopback shows what camera-rig feeds it.
# vivid has modes, controls and a metadata node, and acts out faults. barlens writes to the files out and err.
# A case waits for what it expects and never for a fixed time, so a slow host only makes it slower.

BOOK=9780306406157
OTHER_BOOK=9781402894626
# In seconds: the longest wait for anything.
PATIENCE=90
# In seconds: far more than quitting takes, even emulated on a busy host.
QUIT_TIME=15
VIVID_NAME=vivid-000-vid-cap
VIVID_UNPLUG=0x00f0f041
VIVID_QUEUE_ERROR=0x00f0f046

trap 'kill -KILL ${feeder-} ${rival-} ${watcher-} 2>/dev/null || true' EXIT

fail() {
    echo "$*"
    exit 1
}

# within SECONDS COMMAND...: repeats the command until it succeeds.
within() {
    deadline=$(($(date +%s) + $1))
    shift
    until "$@"; do
        [ "$(date +%s)" -lt $deadline ] || fail "gave up waiting for: $*"
        sleep 0.3
    done
}

says() { within $PATIENCE grep -q "$1" err; }
prints() { within $PATIENCE grep -qx "EAN-13:$1" out; }
printed_only() { [ "$(cat out)" = "$(printf 'EAN-13:%s\n' "$@")" ] || fail "expected exactly: $*"; }

plug_vivid() { modprobe vivid num_inputs=1 input_types=0 node_types=0x20001; }
# vivid stays unplugged for as long as any handle on it is open.
unplug_vivid() {
    exec 3</dev/video0
    camera-rig press /dev/video0 $VIVID_UNPLUG
}
replug_vivid() { exec 3<&-; }
# Repeat it until barlens says so: the button does nothing before the first frame is asked for.
break_queue() { grep -q failed err || { camera-rig press /dev/video0 $VIVID_QUEUE_ERROR && false; }; }
plug_loopback() { modprobe v4l2loopback video_nr=10 exclusive_caps=1 card_label="${1:-Loopback}"; }

# show FORM ISBN: what the loopback camera sends from now on.
show() {
    echo "$1 /$2.png" >next-scene
    mv next-scene scene
}

# feed FOURCC FORM ISBN
feed() {
    show "$2" "$3"
    rm -f feeding
    camera-rig feed /dev/video10 "$1" scene >feeding &
    feeder=$!
    within $PATIENCE test -s feeding
}

watch() {
    barlens watch >>out 2>>err &
    watcher=$!
}

# As watch, with the words that the window shows in err.
window() {
    camera-rig window >>out 2>>err &
    watcher=$!
}

# Whether all four of its buffers are mapped.
is_streaming() { [ "$(grep -c /dev/video "/proc/$watcher/maps")" -ge 4 ]; }
has_ended() { ! grep -qs '^State:.[^Z]' "/proc/$watcher/status"; }

# quit SIGNAL
quit() {
    ! has_ended || fail "barlens ended by itself"
    kill "-$1" "$watcher"
    within $QUIT_TIME has_ended
    ! grep -q panicked err || fail "barlens panicked"
}

# refuses TEXT COMMAND...
refuses() {
    text=$1
    shift
    timeout $PATIENCE "$@" >out 2>err && code=0 || code=$?
    [ "$code" = 1 ] || fail "exit code $code"
    grep -q "$text" err || fail "no message with: $text"
    [ ! -s out ] || fail "something was printed"
}

# reads FOURCC FORM [FLAG...]
reads() {
    plug_loopback
    feed "$1" "$2" $BOOK
    shift 2
    timeout $PATIENCE barlens watch --oneshot "$@" >out 2>err
    printed_only $BOOK
}

# survives FORM TEXT: bad frames of one book are reported and never read, and the next book is.
survives() {
    plug_loopback
    feed MJPG "$1" $OTHER_BOOK
    watch
    says "$2"
    show whole $BOOK
    prints $BOOK
    quit TERM
    printed_only $BOOK
}

# finds_again watch|window: an unplugged camera is reported, and read when it returns under another number.
finds_again() {
    plug_vivid
    "$1"
    within $PATIENCE is_streaming
    unplug_vivid
    says 'unplugged'
    plug_loopback $VIVID_NAME
    feed YUYV whole $BOOK
    prints $BOOK
    quit TERM
}

case_yuyv_is_read() {
    reads YUYV whole
}

case_mjpeg_is_read() {
    reads MJPG whole --source /dev/video10
}

case_nv12_is_read() {
    reads NV12 whole --source 10
}

case_rgb_is_read() {
    reads RGB3 whole --source loopback
}

case_mjpeg_without_huffman_tables_is_read() {
    reads MJPG no-huffman
}

case_truncated_mjpeg_costs_only_those_frames() {
    survives truncated 'cut short'
}

case_garbage_mjpeg_costs_only_those_frames() {
    survives garbage 'not JPEG'
}

case_no_camera_is_explained() {
    refuses 'No camera was found' barlens watch
}

case_a_metadata_node_is_not_listed() {
    plug_vivid
    [ -e /dev/video1 ] || fail "vivid made no metadata node"
    barlens cameras >out 2>err
    [ "$(grep '^[0-9]' out)" = "0: $VIVID_NAME" ] || fail "expected one camera"
    grep -q 'best: 1280×720, 10 fps' out || fail "expected vivid's best 720p mode"
    refuses 'no camera or file called' barlens watch --source /dev/video1
}

case_a_camera_left_in_a_mode_that_nokhwa_refuses_is_opened() {
    plug_vivid
    camera-rig leave-odd /dev/video0
    watch
    within $PATIENCE is_streaming
    quit TERM
}

case_a_control_is_set_while_streaming() {
    plug_vivid
    camera-rig brightness 0 200 >out
    [ "$(cat out)" = "$(printf '128\n200')" ] || fail "expected vivid's default, and then the new value"
}

case_a_busy_camera_is_explained() {
    plug_vivid
    watch
    within $PATIENCE is_streaming
    refuses 'in use by another program' barlens watch
}

case_a_forbidden_camera_is_explained() {
    plug_vivid
    chmod 600 /dev/video*
    refuses 'video group' su visitor -c 'barlens watch'
    su visitor -c 'barlens cameras' >out
    [ "$(grep -c '^[0-9]' out)" = 1 ] || fail "expected one camera"
}

case_a_stall_is_reported_and_scanning_resumes() {
    plug_loopback
    feed YUYV whole $BOOK
    watch
    prints $BOOK
    kill -STOP "$feeder"
    says 'stopped sending'
    show whole $OTHER_BOOK
    kill -CONT "$feeder"
    prints $OTHER_BOOK
    quit TERM
}

case_a_hung_camera_does_not_hold_up_quitting() {
    plug_loopback
    feed YUYV whole $BOOK
    watch
    prints $BOOK
    kill -STOP "$feeder"
    says 'stopped sending'
    quit TERM
}

case_a_queue_error_is_reported_and_streaming_resumes() {
    plug_vivid
    watch
    within $PATIENCE is_streaming
    within $PATIENCE break_queue
    says 'is back'
    quit TERM
}

case_an_unplugged_camera_is_used_again_when_it_returns() {
    plug_vivid
    watch
    within $PATIENCE is_streaming
    unplug_vivid
    says 'unplugged'
    replug_vivid
    says 'is back'
    quit TERM
}

case_an_unplugged_camera_is_found_again_under_a_new_number() {
    finds_again watch
}

case_the_window_explains_an_unplugged_camera_and_scans_when_it_returns() {
    finds_again window
}

case_the_window_explains_a_busy_camera_and_takes_it_when_it_is_free() {
    plug_vivid
    watch
    within $PATIENCE is_streaming
    rival=$watcher
    window
    says 'in use by another program'
    kill "$rival"
    within $PATIENCE is_streaming
    quit TERM
}

case_the_window_explains_a_stall_and_closes_during_it() {
    plug_loopback
    feed MJPG whole $BOOK
    window
    prints $BOOK
    kill -STOP "$feeder"
    says 'stopped sending'
    quit TERM
}
