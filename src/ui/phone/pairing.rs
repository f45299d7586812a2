//! What the window shows until a phone is paired: the QR code, the steps, and the choice of network.

use std::net::IpAddr;

use eframe::egui::{Align, Color32, ComboBox, Label, Layout, Rect, RichText, Sense, Ui, Vec2, vec2};

use crate::phone::{Interface, QrCode, Server, WARNING_ADVICE, usual_causes};
use crate::ui::widgets::theme;

/// In points.
const CODE_SIDES: (f32, f32) = (170.0, 330.0);
const TEXT_WIDTHS: (f32, f32) = (240.0, 520.0);
const GAP: f32 = 28.0;

/// The code and the text, side by side if there is room.
pub fn show(ui: &mut Ui, server: &Server, code: &QrCode, more: impl FnOnce(&mut Ui)) {
    let width = ui.available_width();
    let side = (width * 0.36).clamp(CODE_SIDES.0, CODE_SIDES.1);
    let is_wide = width >= side + GAP + TEXT_WIDTHS.0;
    let text_width = if is_wide { (width - side - GAP).min(TEXT_WIDTHS.1) } else { width };
    let layout = if is_wide { Layout::left_to_right(Align::Min) } else { Layout::top_down(Align::Min) };
    ui.with_layout(layout, |ui| {
        let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing, vec2(GAP, GAP / 2.0));
        if is_wide {
            ui.add_space((width - side - GAP - text_width) / 2.0);
        }
        show_code(ui, code, side);
        ui.vertical(|ui| {
            ui.set_width(text_width);
            ui.spacing_mut().item_spacing = spacing;
            show_steps(ui, server);
            more(ui);
            ui.add_space(GAP / 2.0);
            ui.label("If the page does not open:");
            usual_causes(server.address().port())
                .iter()
                .for_each(|cause| drop(ui.weak(format!("• {cause}"))));
        });
    });
}

/// Returns the address that the user has just picked.
pub fn show_networks(ui: &mut Ui, interfaces: &[Interface], current: Option<IpAddr>) -> Option<IpAddr> {
    let is_current = |interface: &Interface| Some(interface.ip.into()) == current;
    if interfaces.iter().all(is_current) {
        return None;
    }
    let name = interfaces.iter().find(|it| is_current(it)).map(Interface::to_string);
    let name = name.or(current.map(|ip| ip.to_string())).unwrap_or("Choose".into());
    let menu = ComboBox::from_label("Network").selected_text(name).show_ui(ui, |ui| {
        let clicked =
            interfaces.iter().filter(|it| ui.selectable_label(is_current(it), it.to_string()).clicked());
        clicked.map(|interface| interface.ip.into()).reduce(|first, _| first)
    });
    menu.inner.flatten()
}

fn show_steps(ui: &mut Ui, server: &Server) {
    ui.heading("Scan this code with the phone's camera");
    ui.add(Label::new(RichText::new(server.url()).small().color(theme::ACCENT)).selectable(true));
    ui.add_space(GAP / 4.0);
    WARNING_ADVICE.iter().for_each(|line| drop(ui.label(*line)));
    ui.label("Then allow the camera.");
    if let Some(warning) = server.warning() {
        ui.colored_label(theme::WARNING, theme::one_line(warning));
    }
    ui.add_space(GAP / 4.0);
}

/// Each module covers whole pixels, so that no seam shows between them.
fn show_code(ui: &mut Ui, code: &QrCode, max_side: f32) {
    let (count, scale) = (code.side(), ui.pixels_per_point());
    let module = (max_side * scale / count as f32).floor() / scale;
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(module * count as f32), Sense::hover());
    ui.painter().rect_filled(rect, theme::RADIUS, Color32::WHITE);
    for (x, y) in (0..count * count).map(|at| (at % count, at / count)).filter(|&(x, y)| code.is_dark(x, y)) {
        let corner = rect.min + vec2(x as f32, y as f32) * module;
        ui.painter().rect_filled(Rect::from_min_size(corner, Vec2::splat(module)), 0, Color32::BLACK);
    }
}
