//! The connection to a Wayland compositor, and a window that takes the focus for a moment.
//!
//! The core protocol tells only the focused program the keyboard's locks, and lets only that program copy.

use std::error::Error;
use std::fs::File;
use std::io::Write;
use std::os::fd::AsFd;
use std::thread;
use std::time::Duration;

use wayland_client::globals::{GlobalList, GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_buffer::WlBuffer;
use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_data_device::{self, WlDataDevice};
use wayland_client::protocol::wl_data_device_manager::WlDataDeviceManager;
use wayland_client::protocol::wl_data_offer::WlDataOffer;
use wayland_client::protocol::wl_data_source::{self, WlDataSource};
use wayland_client::protocol::wl_keyboard::{self, WlKeyboard};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_seat::{self, Capability, WlSeat};
use wayland_client::protocol::wl_shm::{Format, WlShm};
use wayland_client::protocol::wl_shm_pool::WlShmPool;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{
    Connection, Dispatch, EventQueue, QueueHandle, WEnum, delegate_noop, event_created_child,
};
use wayland_protocols::xdg::shell::client::xdg_surface::{self, XdgSurface};
use wayland_protocols::xdg::shell::client::xdg_toplevel::XdgToplevel;
use wayland_protocols::xdg::shell::client::xdg_wm_base::{self, XdgWmBase};

/// The wait for the focus is counted in the compositor's answers, so a busy machine gets more time.
const ROUNDS: u32 = 200;
const BETWEEN_ROUNDS: Duration = Duration::from_millis(5);
/// For the compositor to give the focus back, and for an input method to follow it.
const FOCUS_RETURN: Duration = Duration::from_millis(50);

type Fallible<T> = Result<T, Box<dyn Error>>;

/// Masks of modifiers, and the active layout.
#[derive(Clone, Copy)]
pub struct KeyboardState {
    pub held: u32,
    pub locked: u32,
    pub group: u32,
}

/// What the compositor has said so far.
#[derive(Default)]
pub struct Events {
    has_keyboard: bool,
    is_configured: bool,
    /// The serial number of the event that gave us the focus.
    focus: Option<u32>,
    keyboard: Option<KeyboardState>,
    is_copy_replaced: bool,
}

pub fn connect() -> Fallible<(GlobalList, EventQueue<Events>)> {
    Ok(registry_queue_init(&Connection::connect_to_env()?)?)
}

/// A connection with all that a [`FocusWindow`] needs.
pub struct Seat {
    globals: GlobalList,
    queue: EventQueue<Events>,
    events: Events,
    seat: WlSeat,
}

impl Seat {
    pub fn new() -> Fallible<Self> {
        let (globals, mut queue) = connect()?;
        let seat = globals.bind(&queue.handle(), 1..=1, ()).map_err(|_| "it has no keyboard")?;
        let mut events = Events::default();
        queue.roundtrip(&mut events)?;
        if events.has_keyboard {
            Ok(Self { globals, queue, events, seat })
        } else {
            Err("it has no keyboard".into())
        }
    }

    fn wait_for<T>(&mut self, event: impl Fn(&Events) -> Option<T>) -> Fallible<T> {
        for _ in 0..ROUNDS {
            self.queue.roundtrip(&mut self.events)?;
            if let Some(found) = event(&self.events) {
                return Ok(found);
            }
            thread::sleep(BETWEEN_ROUNDS);
        }
        Err("it did not give barlens the focus".into())
    }
}

/// One clear pixel, which has the focus until it is dropped.
pub struct FocusWindow {
    pub keyboard: KeyboardState,
    serial: u32,
    seat: Option<Seat>,
    surfaces: (XdgToplevel, XdgSurface, WlSurface),
}

impl FocusWindow {
    pub fn open() -> Fallible<Self> {
        let mut seat = Seat::new()?;
        let handle = &seat.queue.handle();
        seat.seat.get_keyboard(handle, ());
        let surface = seat.globals.bind::<WlCompositor, _, _>(handle, 1..=1, ())?.create_surface(handle, ());
        let shell: XdgWmBase = seat.globals.bind(handle, 1..=1, ())?;
        let window = shell.get_xdg_surface(&surface, handle, ());
        let toplevel = window.get_toplevel(handle, ());
        toplevel.set_title("barlens".into());
        toplevel.set_app_id("barlens".into());
        // A fixed size keeps a tiling compositor from making room for it.
        toplevel.set_min_size(1, 1);
        toplevel.set_max_size(1, 1);
        surface.commit();
        seat.wait_for(|events| events.is_configured.then_some(()))?;

        let mut pixel = tempfile::tempfile()?;
        pixel.write_all(&[0; 4])?;
        let pool =
            seat.globals.bind::<WlShm, _, _>(handle, 1..=1, ())?.create_pool(pixel.as_fd(), 4, handle, ());
        surface.attach(Some(&pool.create_buffer(0, 1, 1, 4, Format::Argb8888, handle, ())), 0, 0);
        surface.commit();
        let (serial, keyboard) = seat.wait_for(|events| events.focus.zip(events.keyboard))?;
        Ok(Self { keyboard, serial, seat: Some(seat), surfaces: (toplevel, window, surface) })
    }

    /// Puts the text on the clipboard. A thread hands it out until something else is copied.
    pub fn copy(mut self, text: &str) -> Fallible<()> {
        let seat = self.seat.as_ref().expect("it is there until the window closes");
        let handle = &seat.queue.handle();
        let manager: WlDataDeviceManager = seat.globals.bind(handle, 1..=1, ())?;
        let source = manager.create_data_source(handle, text.to_owned());
        for format in ["text/plain;charset=utf-8", "text/plain", "UTF8_STRING"] {
            source.offer(format.into());
        }
        manager.get_data_device(&seat.seat, handle, ()).set_selection(Some(&source), self.serial);
        let Seat { mut queue, mut events, .. } = self.close().ok_or("the connection was lost")?;
        thread::spawn(
            move || while !events.is_copy_replaced && queue.blocking_dispatch(&mut events).is_ok() {},
        );
        Ok(())
    }

    fn close(&mut self) -> Option<Seat> {
        let mut seat = self.seat.take()?;
        let (toplevel, window, surface) = &self.surfaces;
        toplevel.destroy();
        window.destroy();
        surface.destroy();
        seat.queue.roundtrip(&mut seat.events).ok()?;
        thread::sleep(FOCUS_RETURN);
        Some(seat)
    }
}

impl Drop for FocusWindow {
    fn drop(&mut self) {
        self.close();
    }
}

/// Implements `Dispatch` for an object of which only some events matter.
macro_rules! on_event {
    ($interface:ty, $data:ty, |$events:pat_param, $object:pat_param, $own:pat_param| $($event:pat => $action:expr),+) => {
        impl Dispatch<$interface, $data> for Events {
            fn event(
                $events: &mut Self,
                $object: &$interface,
                event: <$interface as wayland_client::Proxy>::Event,
                $own: &$data,
                _: &Connection,
                _: &QueueHandle<Self>,
            ) {
                match event {
                    $($event => $action,)+
                    _ => {}
                }
            }
        }
    };
}

on_event!(WlRegistry, GlobalListContents, |_, _, _| wl_registry::Event::Global { .. } => {});
on_event!(XdgWmBase, (), |_, shell, _| xdg_wm_base::Event::Ping { serial } => shell.pong(serial));
on_event!(WlSeat, (), |events, _, _|
    wl_seat::Event::Capabilities { capabilities: WEnum::Value(devices) } => {
        events.has_keyboard = devices.contains(Capability::Keyboard)
    }
);
on_event!(XdgSurface, (), |events, window, _|
    xdg_surface::Event::Configure { serial } => {
        window.ack_configure(serial);
        events.is_configured = true;
    }
);
on_event!(WlKeyboard, (), |events, _, _|
    wl_keyboard::Event::Enter { serial, .. } => events.focus = Some(serial),
    wl_keyboard::Event::Modifiers { mods_depressed, mods_latched, mods_locked, group, .. } => {
        events.keyboard = Some(KeyboardState { held: mods_depressed | mods_latched, locked: mods_locked, group })
    }
);
on_event!(WlDataSource, String, |events, _, text|
    wl_data_source::Event::Send { fd, .. } => drop(File::from(fd).write_all(text.as_bytes())),
    wl_data_source::Event::Cancelled => events.is_copy_replaced = true
);

impl Dispatch<WlDataDevice, ()> for Events {
    fn event(
        _: &mut Self,
        _: &WlDataDevice,
        _: wl_data_device::Event,
        _: &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }

    event_created_child!(Events, WlDataDevice, [wl_data_device::EVT_DATA_OFFER_OPCODE => (WlDataOffer, ())]);
}

delegate_noop!(Events: WlCompositor);
delegate_noop!(Events: WlDataDeviceManager);
delegate_noop!(Events: WlShmPool);
delegate_noop!(Events: ignore WlBuffer);
delegate_noop!(Events: ignore WlDataOffer);
delegate_noop!(Events: ignore WlShm);
delegate_noop!(Events: ignore WlSurface);
delegate_noop!(Events: ignore XdgToplevel);
