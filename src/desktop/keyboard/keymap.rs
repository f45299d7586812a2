//! Which keys give a character, by the rules of the X keyboard extension (XKB).
//!
//! A key has a symbol for each *group* (a layout) and *level*. The key's type says which modifiers choose the level.

use x11rb::errors::ReplyError;
use x11rb::protocol::xkb::{self, ConnectionExt, DeviceSpec, KeyModMap, KeySymMap, KeyType, MapPart};
use x11rb::protocol::xproto::Keycode;
use x11rb::rust_connection::RustConnection;
use xkeysym::Keysym;

use super::failure;
use crate::desktop::DesktopError;

/// Masks of modifiers, the same in X11 and Wayland.
pub const CAPS_LOCK: u16 = 0x02;
pub const NUM_LOCK: u16 = 0x10;
/// The keyboard that programs listen to, whichever device a key comes from.
pub const CORE_KEYBOARD: DeviceSpec = 0x100;

/// What stays in force with no key down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Locks {
    pub group: u8,
    pub modifiers: u16,
}

/// Keys to hold down together. The last gives the character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chord(Vec<Keycode>);

impl Chord {
    /// Each key with whether it goes down, in order.
    pub fn events(&self) -> impl Iterator<Item = (Keycode, bool)> {
        self.0.iter().map(|&key| (key, true)).chain(self.0.iter().rev().map(|&key| (key, false)))
    }
}

pub struct Keymap {
    first_key: Keycode,
    keys: Vec<KeySymMap>,
    types: Vec<KeyType>,
    modifier_keys: Vec<KeyModMap>,
}

/// Connects to the X server, ready for [`Keymap::read`].
pub fn connect() -> Result<RustConnection, DesktopError> {
    let (server, _) = x11rb::connect(None).map_err(failure)?;
    server.xkb_use_extension(1, 0).map_err(failure)?.reply().map_err(failure)?;
    Ok(server)
}

impl Keymap {
    pub fn read(server: &RustConnection, device: DeviceSpec) -> Result<Self, ReplyError> {
        let whole = MapPart::KEY_TYPES | MapPart::KEY_SYMS | MapPart::MODIFIER_MAP;
        let (in_part, no_modifiers) = (MapPart::default(), xkb::VMod::default());
        let request = server.xkb_get_map(
            device,
            whole,
            in_part,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            no_modifiers,
            0,
            0,
            0,
            0,
            0,
            0,
        );
        let reply = request?.reply()?;
        Ok(Self {
            first_key: reply.first_key_sym,
            keys: reply.map.syms_rtrn.unwrap_or_default(),
            types: reply.map.types_rtrn.unwrap_or_default(),
            modifier_keys: reply.map.modmap_rtrn.unwrap_or_default(),
        })
    }

    pub fn groups(&self) -> std::ops::Range<u8> {
        0..self.keys.iter().map(group_count).max().unwrap_or(0).max(1)
    }

    /// The keys that have no symbol.
    pub fn spare_keys(&self) -> impl Iterator<Item = Keycode> {
        // Key 8 is the kernel's "no key", which many programs ignore.
        self.numbered_keys()
            .filter(|(code, key)| *code > 8 && key.syms.iter().all(|&sym| sym == 0))
            .map(|it| it.0)
    }

    /// The keys for a character, with Shift and AltGr as needed. Dead keys and the number pad are not used.
    pub fn chord(&self, character: char, locks: Locks) -> Option<Chord> {
        let shift = self.modifier(&[Keysym::Shift_L, Keysym::Shift_R], locks);
        let alt_gr = self.modifier(&[Keysym::ISO_Level3_Shift], locks);
        let choices = [[None, None], [shift, None], [alt_gr, None], [alt_gr, shift]];
        self.numbered_keys().find_map(|(code, key)| {
            let gives_it = |held: &&[Option<KeyModMap>; 2]| {
                let modifiers =
                    held.iter().flatten().fold(locks.modifiers, |all, it| all | u16::from(it.mods));
                self.character(key, locks.group, modifiers) == Some(character)
            };
            let held = choices.iter().find(gives_it)?;
            Some(Chord(held.iter().flatten().map(|it| it.keycode).chain([code]).collect()))
        })
    }

    fn numbered_keys(&self) -> impl Iterator<Item = (Keycode, &KeySymMap)> {
        (self.first_key..=Keycode::MAX).zip(&self.keys)
    }

    /// A key that is one of these modifiers now. With some options, a Shift key switches the layout instead.
    fn modifier(&self, symbols: &[Keysym], locks: Locks) -> Option<KeyModMap> {
        self.modifier_keys.iter().copied().find(|modifier| {
            let key = self.numbered_keys().find(|(code, _)| *code == modifier.keycode);
            key.and_then(|(_, key)| self.symbol(key, locks.group, locks.modifiers))
                .is_some_and(|(symbol, _)| symbols.contains(&symbol))
        })
    }

    /// None also where programs would disagree about it.
    fn character(&self, key: &KeySymMap, group: u8, modifiers: u16) -> Option<char> {
        let (symbol, unused) = self.symbol(key, group, modifiers)?;
        let character =
            symbol.key_char().filter(|_| !symbol.is_keypad_key() && symbol != Keysym::NoSymbol)?;
        // If the key's type leaves Caps Lock unused, each program makes the capital by its own table.
        (unused & CAPS_LOCK == 0 || !character.is_lowercase()).then_some(character)
    }

    /// The key's symbol, and those of the modifiers that were not used up in choosing it.
    fn symbol(&self, key: &KeySymMap, group: u8, modifiers: u16) -> Option<(Keysym, u16)> {
        let group = usize::from(group_of_key(key, group)?);
        let kind = self.types.get(usize::from(*key.kt_index.get(group)?))?;
        let used = modifiers & u16::from(kind.mods_mask);
        let entry = kind.map.iter().position(|entry| entry.active && u16::from(entry.mods_mask) == used);
        let level = entry.map_or(0, |entry| usize::from(kind.map[entry].level));
        let preserved = entry.and_then(|entry| kind.preserve.get(entry)).map_or(0, |it| u16::from(it.mask));
        let symbol = key.syms.get(group * usize::from(key.width) + level)?;
        Some((Keysym::new(*symbol), modifiers & (!used | preserved)))
    }
}

fn group_count(key: &KeySymMap) -> u8 {
    key.group_info & 0x0f
}

/// A key with fewer groups than the keyboard says which of them stands in.
fn group_of_key(key: &KeySymMap, group: u8) -> Option<u8> {
    const CLAMP: u8 = 0x40;
    const REDIRECT: u8 = 0x80;
    let last = group_count(key).checked_sub(1)?;
    Some(match key.group_info & (CLAMP | REDIRECT) {
        _ if group <= last => group,
        CLAMP => last,
        REDIRECT => Some(key.group_info >> 4 & 0x03).filter(|&target| target <= last).unwrap_or(0),
        _ => group % (last + 1),
    })
}
