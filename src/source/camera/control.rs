//! The camera settings that decide whether a barcode is sharp and well lit.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
// nokhwa reaches most of these on Linux alone.
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub enum ControlId {
    AutoFocus,
    Focus,
    AutoExposure,
    Exposure,
    Brightness,
}

impl ControlId {
    pub fn label(self) -> &'static str {
        match self {
            Self::AutoFocus => "Automatic focus",
            Self::Focus => "Focus",
            Self::AutoExposure => "Automatic exposure",
            Self::Exposure => "Exposure",
            Self::Brightness => "Brightness",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub enum ControlValue {
    Switch(bool),
    /// In the camera's own units.
    Level {
        value: i64,
        min: i64,
        max: i64,
        step: i64,
    },
}

/// A control as it stands. List the controls again after setting one: it may enable another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Control {
    pub id: ControlId,
    pub value: ControlValue,
    /// False while an automatic mode is in charge of it.
    pub enabled: bool,
}
