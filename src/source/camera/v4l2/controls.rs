//! Focus, exposure and brightness through Video4Linux.

use std::cell::OnceCell;
use std::io;

use linuxvideo::Device;
use linuxvideo::controls::Cid;

use crate::panics::contain;
use crate::source::{Control, ControlId, ControlValue};

/// The ones that USB cameras have. nokhwa's `Focus` and `Exposure` name others, which they rarely do.
const CONTROLS: [(ControlId, Cid); 5] = [
    (ControlId::AutoFocus, Cid::FOCUS_AUTO),
    (ControlId::Focus, Cid::FOCUS_ABSOLUTE),
    (ControlId::AutoExposure, Cid::EXPOSURE_AUTO),
    (ControlId::Exposure, Cid::EXPOSURE_ABSOLUTE),
    (ControlId::Brightness, Cid::BRIGHTNESS),
];
/// Entries of the exposure menu. Most webcams have no iris, and call automatic "aperture priority".
const MANUAL_EXPOSURE: i32 = 1;
const AUTOMATIC_EXPOSURES: [i32; 2] = [3, 0];

/// A camera's controls, on a handle of their own. Any handle may set them, not only the one that streams.
///
/// v4l asks for controls of every type, and panics on one that is newer than it is. linuxvideo asks only for numbers.
pub struct Controls {
    index: u32,
    device: Device,
    descriptions: OnceCell<Vec<Description>>,
}

struct Description {
    code: Cid,
    min: i64,
    max: i64,
    step: i64,
}

impl Controls {
    pub fn open(index: u32) -> io::Result<Self> {
        Ok(Self { index, device: Device::open(format!("/dev/video{index}"))?, descriptions: OnceCell::new() })
    }

    pub fn list(&self) -> Vec<Control> {
        let is_on = |id| self.value(id) == Some(ControlValue::Switch(true));
        let control = |id| {
            let enabled = match id {
                ControlId::Focus => !is_on(ControlId::AutoFocus),
                ControlId::Exposure => !is_on(ControlId::AutoExposure),
                _ => true,
            };
            Some(Control { id, value: self.value(id)?, enabled })
        };
        CONTROLS.iter().filter_map(|pair| control(pair.0)).collect()
    }

    pub fn set(&mut self, id: ControlId, value: i64) -> Result<(), String> {
        let code = self.description(id).ok_or("the camera has no such control")?.code;
        let value = i32::try_from(value).map_err(|error| error.to_string())?;
        let mut set = |value| self.device.write_control_raw(code, value);
        match id {
            ControlId::AutoExposure if value == 0 => set(MANUAL_EXPOSURE),
            ControlId::AutoExposure => set(AUTOMATIC_EXPOSURES[0]).or_else(|_| set(AUTOMATIC_EXPOSURES[1])),
            _ => set(value),
        }
        .map_err(|error| error.to_string())
    }

    fn description(&self, id: ControlId) -> Option<&Description> {
        let (_, code) = CONTROLS.into_iter().find(|pair| pair.0 == id)?;
        self.descriptions.get_or_init(|| self.describe()).iter().find(|found| found.code == code)
    }

    fn describe(&self) -> Vec<Description> {
        let listed = self.device.controls().map_while(Result::ok).map(|it| Description {
            code: it.id(),
            min: it.minimum().into(),
            max: it.maximum().into(),
            step: it.step().into(),
        });
        listed.chain(self.brightness()).collect()
    }

    /// linuxvideo's list starts after the first control, which is this one.
    fn brightness(&self) -> Option<Description> {
        let device = v4l::Device::new(self.index as usize).ok()?;
        let all = contain(|| device.query_controls()).ok()?.ok()?;
        let found = all.iter().find(|it| it.id == v4l::v4l_sys::V4L2_CID_BRIGHTNESS)?;
        Some(Description {
            code: Cid::BRIGHTNESS,
            min: found.minimum,
            max: found.maximum,
            step: found.step as i64,
        })
    }

    fn value(&self, id: ControlId) -> Option<ControlValue> {
        let &Description { code, min, max, step } = self.description(id)?;
        let value = self.device.read_control_raw(code).ok()?;
        Some(match id {
            ControlId::AutoFocus => ControlValue::Switch(value != 0),
            ControlId::AutoExposure => ControlValue::Switch(AUTOMATIC_EXPOSURES.contains(&value)),
            _ => ControlValue::Level { value: value.into(), min, max, step: step.max(1) },
        })
    }
}
