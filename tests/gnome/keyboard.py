"""keyboard.py LAYOUTS OPTIONS: the user's keyboard, for a mutter that has no devices.

mutter asks systemd's locale service for the layouts, so this answers in its place. Each line of stdin holds the
codes of keys to press. A line is printed at the start, and after each of those.
"""

import sys
import threading
import time
from typing import Any

from gi.repository import Gio, GLib

LOCALE = "org.freedesktop.locale1"
REMOTE = "org.gnome.Mutter.RemoteDesktop"
# In seconds, so that a dialog can follow.
BETWEEN_KEYS = 0.1

bus = Gio.bus_get_sync(Gio.BusType.SESSION)


def call(service: str, path: str, method: str, arguments: Any = None) -> Any:
    interface, name = method.rsplit(".", 1)
    return bus.call_sync(service, path, interface, name, arguments, None, Gio.DBusCallFlags.NONE, GLib.MAXINT)


def serve_layouts(layouts: str, options: str) -> None:
    values = {"X11Layout": layouts, "X11Options": options}
    properties = "".join(f'<property name="{name}" type="s" access="read"/>' for name in values)
    node = Gio.DBusNodeInfo.new_for_xml(f'<node><interface name="{LOCALE}">{properties}</interface></node>')
    bus.register_object(
        "/org/freedesktop/locale1",
        node.interfaces[0],
        None,
        lambda *asked: GLib.Variant("s", values[asked[4]]),
    )
    name = GLib.Variant("(su)", (LOCALE, 0))
    call("org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus.RequestName", name)
    threading.Thread(target=GLib.MainLoop().run, daemon=True).start()


def press_keys() -> None:
    session = None
    for line in sys.stdin:
        if session is None:
            (session,) = call(REMOTE, "/org/gnome/Mutter/RemoteDesktop", f"{REMOTE}.CreateSession")
            call(REMOTE, session, f"{REMOTE}.Session.Start")
        for key in line.split():
            for is_down in (True, False):
                event = GLib.Variant("(ub)", (int(key), is_down))
                call(REMOTE, session, f"{REMOTE}.Session.NotifyKeyboardKeycode", event)
            time.sleep(BETWEEN_KEYS)
        print("pressed", flush=True)


if __name__ == "__main__":
    serve_layouts(sys.argv[1], sys.argv[2])
    print("ready", flush=True)
    press_keys()
