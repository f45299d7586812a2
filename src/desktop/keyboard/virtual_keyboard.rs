//! Typing through Wayland's virtual-keyboard protocol, which sway and the other wlroots compositors offer.
//!
//! A virtual keyboard has a keymap and locks of its own, so those of the real keyboard are neither felt nor
//! changed. This one is a US keyboard, as a hand scanner is, with any other characters under AltGr.

use std::io::Write;
use std::os::fd::AsFd;
use std::time::Instant;

use wayland_client::protocol::wl_keyboard::KeymapFormat;
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::{EventQueue, delegate_noop};
use wayland_protocols_misc::zwp_virtual_keyboard_v1::client::zwp_virtual_keyboard_manager_v1::ZwpVirtualKeyboardManagerV1;
use wayland_protocols_misc::zwp_virtual_keyboard_v1::client::zwp_virtual_keyboard_v1::ZwpVirtualKeyboardV1;
use xkeysym::Keysym;

use super::{Keyboard, failure};
use crate::desktop::DesktopError;
use crate::desktop::wayland::{self, Events};

/// Runs of keys: the kernel's code for the first, and their characters without and with Shift.
const ROWS: [(u32, &str, &str); 4] = [
    (2, "1234567890-=", "!@#$%^&*()_+"),
    (16, "qwertyuiop[]", "QWERTYUIOP{}"),
    (30, "asdfghjkl;'`", "ASDFGHJKL:\"~"),
    (43, "\\zxcvbnm,./", "|ZXCVBNM<>?"),
];
const SINGLE_KEYS: [(u32, char); 3] = [(15, super::TAB), (28, super::ENTER), (57, ' ')];

struct Modifier {
    key: u32,
    mask: u32,
}

/// Shift and AltGr. Each is one bit of a level's number.
const MODIFIERS: [Modifier; 2] = [Modifier { key: 42, mask: 0x01 }, Modifier { key: 100, mask: 0x80 }];

/// The kernel's code for each key, with its characters by level.
#[derive(PartialEq)]
struct KeyTable(Vec<(u32, Vec<char>)>);

impl KeyTable {
    /// The same for all texts in ASCII, so that programs seldom have to load a new keymap.
    fn for_text(text: &str) -> Result<Self, DesktopError> {
        const LEVELS: usize = 1 << MODIFIERS.len();
        let row = |(first, plain, shifted): (u32, &'static str, &'static str)| {
            (first..).zip(plain.chars().zip(shifted.chars()).map(|(plain, shifted)| vec![plain, shifted]))
        };
        let mut table = Self(ROWS.into_iter().flat_map(row).collect());
        for character in text.chars().filter(|character| !character.is_ascii()) {
            if table.find(character).is_none() {
                let free = table.0.iter_mut().find(|(_, levels)| levels.len() < LEVELS);
                free.ok_or(DesktopError::NoKeyFor(character))?.1.push(character);
            }
        }
        table.0.extend(SINGLE_KEYS.map(|(key, character)| (key, vec![character])));
        Ok(table)
    }

    /// The key and the level.
    fn find(&self, character: char) -> Option<(u32, usize)> {
        self.0.iter().find_map(|(key, levels)| Some((*key, levels.iter().position(|&it| it == character)?)))
    }

    /// In XKB's text format, whose key codes are the kernel's plus 8.
    fn keymap(&self) -> String {
        let [shift, alt_gr] = MODIFIERS.map(|modifier| modifier.key);
        let keys = self.0.iter().map(|(key, _)| *key).chain([shift, alt_gr]);
        let codes: String = keys.map(|key| format!("<K{key}> = {};\n", key + 8)).collect();
        let definition = |(key, levels): &(u32, Vec<char>)| {
            let symbols: Vec<_> =
                levels.iter().map(|&it| format!("{:#x}", Keysym::from_char(it).raw())).collect();
            format!("key <K{key}> {{ type = \"FOUR_LEVEL\", [ {} ] }};\n", symbols.join(", "))
        };
        let symbols: String = self.0.iter().map(definition).collect();
        format!(
            "xkb_keymap {{
                xkb_keycodes \"barlens\" {{ minimum = 8; maximum = 255; {codes} }};
                xkb_types \"barlens\" {{ include \"complete\" }};
                xkb_compatibility \"barlens\" {{ include \"complete\" }};
                xkb_symbols \"barlens\" {{
                    {symbols}
                    key <K{shift}> {{ [ Shift_L ] }}; modifier_map Shift {{ <K{shift}> }};
                    key <K{alt_gr}> {{ [ ISO_Level3_Shift ] }}; modifier_map Mod5 {{ <K{alt_gr}> }};
                }};
            }};\n\0"
        )
    }
}

pub struct VirtualKeyboard {
    queue: EventQueue<Events>,
    keyboard: ZwpVirtualKeyboardV1,
    table: KeyTable,
    start: Instant,
}

delegate_noop!(Events: ZwpVirtualKeyboardManagerV1);
delegate_noop!(Events: ZwpVirtualKeyboardV1);

impl VirtualKeyboard {
    /// None if the compositor does not offer the protocol.
    pub fn new() -> Result<Option<Self>, DesktopError> {
        let (globals, queue) = wayland::connect().map_err(failure)?;
        let handle = queue.handle();
        let manager = globals.bind::<ZwpVirtualKeyboardManagerV1, _, _>(&handle, 1..=1, ());
        let (Ok(manager), Ok(seat)) = (manager, globals.bind::<WlSeat, _, _>(&handle, 1..=1, ())) else {
            return Ok(None);
        };
        let keyboard = manager.create_virtual_keyboard(&seat, &handle, ());
        let mut this = Self { queue, keyboard, table: KeyTable(Vec::new()), start: Instant::now() };
        // Loads the keymap now, so that programs know the keyboard before its first key.
        this.type_text("")?;
        Ok(Some(this))
    }

    fn load(&mut self, table: KeyTable) -> std::io::Result<()> {
        let (keymap, mut file) = (table.keymap(), tempfile::tempfile()?);
        file.write_all(keymap.as_bytes())?;
        self.keyboard.keymap(KeymapFormat::XkbV1.into(), file.as_fd(), keymap.len() as u32);
        self.table = table;
        Ok(())
    }

    /// Wayland programs go by the mask of modifiers, and X11 programs by their keys, so both are sent.
    fn press(&self, key: u32, level: usize) {
        let held = || MODIFIERS.iter().enumerate().filter(|(bit, _)| level >> bit & 1 == 1).map(|it| it.1);
        let millis = self.start.elapsed().as_millis() as u32;
        let send = |key, is_down: bool| self.keyboard.key(millis, key, is_down.into());
        held().for_each(|modifier| send(modifier.key, true));
        self.keyboard.modifiers(held().map(|modifier| modifier.mask).sum(), 0, 0, 0);
        send(key, true);
        send(key, false);
        held().for_each(|modifier| send(modifier.key, false));
        self.keyboard.modifiers(0, 0, 0, 0);
    }
}

impl Keyboard for VirtualKeyboard {
    fn type_text(&mut self, text: &str) -> Result<(), DesktopError> {
        let table = KeyTable::for_text(text)?;
        let keys =
            text.chars().map(|character| table.find(character).ok_or(DesktopError::NoKeyFor(character)));
        let keys = keys.collect::<Result<Vec<_>, _>>()?;
        if table != self.table {
            self.load(table).map_err(failure)?;
        }
        keys.into_iter().for_each(|(key, level)| self.press(key, level));
        self.queue.roundtrip(&mut Events::default()).map(drop).map_err(failure)
    }
}
