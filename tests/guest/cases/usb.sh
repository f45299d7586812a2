# camera-rig's USB camera, through the kernel's real uvcvideo driver.

WEBCAM='Integrated Camera'

# replugs watch|window BACKEND: reads a book, and another after an unplug and a replug in another port.
replugs() {
    plug "$WEBCAM" MJPG:640x480@30 YUYV:640x480@5
    "$1" "$2"
    prints $BOOK
    unplug
    says 'was unplugged'
    show whole $OTHER_BOOK
    plug "$WEBCAM" MJPG:640x480@30 YUYV:640x480@5
    prints $OTHER_BOOK
    quit TERM
    printed_only $BOOK $OTHER_BOOK
    ! grep -q 'in use' err || fail "the camera was not in use"
}

case_usb_is_read_and_replugged_in_the_terminal() { replugs watch v4l2; }
case_usb_is_read_and_replugged_in_the_window() { replugs window v4l2; }
case_usb_is_read_and_replugged_in_the_terminal_with_nokhwa() { replugs watch nokhwa; }
case_usb_is_read_and_replugged_in_the_window_with_nokhwa() { replugs window nokhwa; }

case_the_example_of_the_library_reads_a_webcam() {
    for mode in MJPG:320x240@30 YUYV:320x240@30; do
        plug "$WEBCAM" $mode
        webcam 0 >out 2>err &
        watcher=$!
        within $PATIENCE grep -q "^EAN-13: \"$BOOK\" (ISBN 978-0-306" out
        quit TERM
        unplug
    done
}

# The columns are focus mode, focus, exposure mode, exposure, brightness, and what is read.
case_focus_and_exposure_change_the_picture() {
    for backend in v4l2 nokhwa; do
        plug "$WEBCAM" MJPG:320x240@30
        camera-rig adjust $backend 'Automatic focus=0' Focus=120 'Automatic exposure=0' Exposure=300 \
            'Automatic exposure=1' Brightness=200 >out
        diff - out <<EXPECTED
auto (0) auto (3) 128 $BOOK
manual 0 auto (3) 128 unread
manual 120 auto (3) 128 $BOOK
manual 120 manual 3 128 unread
manual 120 manual 300 128 $BOOK
manual 120 auto (300) 128 $BOOK
manual 120 auto (300) 200 $BOOK
EXPECTED
        unplug
    done
}

case_a_walk_shortens_the_exposure_and_gives_it_back() {
    for backend in v4l2 nokhwa; do
        plug "$WEBCAM" MJPG:320x240@30
        camera-rig walk $backend >out
        diff - out <<EXPECTED
auto (0) manual 160 128 $BOOK
auto (0) auto (160) 128 $BOOK
auto (0) manual 120 128 $BOOK
auto (0) auto (120) 128 $BOOK
EXPECTED
        unplug
    done
}

case_listing_starts_no_camera_and_the_infrared_one_is_passed_over() {
    plug 'Integrated IR Camera' YUYV:340x340@30 YUYV:640x480@30
    plug "$WEBCAM" YUYV:640x480@30
    barlens cameras >out
    barlens cameras --backend nokhwa >>out
    [ "$(grep -c '^[0-9]' out)" = 4 ] || fail "expected two cameras twice"
    [ ! -s started ] || fail "listing started a camera"
    reads
    says "Watching \"$WEBCAM"
}

case_a_capture_card_is_read_in_uyvy_at_a_fractional_rate() {
    plug 'Capture card' UYVY:640x480@59.94
    reads
    says '640×480, 59.94 fps, UYVY'
    refuses 'only whole frame rates' barlens watch --backend nokhwa
}

case_a_grey_camera_whose_name_is_cut_inside_a_character_is_read() {
    plug 'USB书刊扫描专用高清文档摄像头' GREY:640x480@30
    reads
}

case_a_mode_that_is_refused_at_the_start_gives_way_to_the_next() {
    plug 'On a hub' MJPG:1920x1080@30! MJPG:480x640@30 MJPG:640x480@30
    for backend in v4l2 nokhwa; do
        reads --backend $backend
        says 'at 640×480'
    done
}

case_a_typed_mode_is_used_or_refused() {
    plug "$WEBCAM" YUYV:320x240@15 MJPG:640x480@30
    reads --mode 320x240@15
    [ "$(cat started)" = 'started YUYV:320x240' ] || fail "the camera says: $(cat started)"
    refuses 'has no mode 320x240@30' barlens watch --mode 320x240@30
}

case_mjpeg_without_an_end_marker_or_huffman_tables_is_read() {
    plug Cheap MJPG:640x480@30
    for form in no-end-marker no-huffman; do
        show $form $BOOK
        reads
        reads --backend nokhwa
    done
}

# drops BACKEND FORM TEXT...: after whole frames, bad ones of another book are reported and never read.
drops() {
    plug "$WEBCAM" MJPG:640x480@30
    watch "$1"
    prints $BOOK
    shift
    while [ $# -gt 0 ]; do
        show "$1" $OTHER_BOOK
        says "$2"
        shift 2
    done
    show whole $THIRD_BOOK
    prints $THIRD_BOOK
    quit TERM
    # A slow host can pause for long enough that the first book counts as shown twice.
    ! grep -q $OTHER_BOOK out || fail "a damaged frame was read"
}

case_damaged_frames_cost_only_themselves() {
    # New kernels pass damaged frames on. This makes an old one do so too.
    echo 1 >/sys/module/uvcvideo/parameters/nodrop
    drops v4l2 truncated 'cut short' garbage 'not JPEG' flagged 'marked a frame as damaged'
    echo 0 >/sys/module/uvcvideo/parameters/nodrop
}

case_an_old_frame_does_not_complete_a_cut_one_with_nokhwa() {
    drops nokhwa truncated 'cut short'
}

case_a_stalled_camera_is_released_and_reopened() {
    plug "$WEBCAM" YUYV:320x240@30
    watch
    prints $BOOK
    show hung $OTHER_BOOK
    says 'stopped sending'
    prints $OTHER_BOOK
    quit TERM
}

case_a_busy_camera_is_explained() {
    plug "$WEBCAM" YUYV:320x240@30
    watch
    prints $BOOK
    refuses 'in use by another program' barlens watch
    refuses 'in use by another program' barlens watch --backend nokhwa
}

case_a_camera_with_no_readable_format_is_explained() {
    plug Conference H264:640x480@30
    refuses 'offers only H264' barlens watch
}
