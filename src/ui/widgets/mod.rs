//! The pieces that every panel is made of.

pub mod background;
pub mod bidi;
pub mod covers;
pub mod dialog;
pub mod icons;
pub mod theme;

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::style::StyleModifier;
use eframe::egui::{
    Align, Button, Key, Layout, Modifiers, PopupCloseBehavior, Rect, Response, Shape, Sides, Stroke, Ui,
};

/// A menu that stays open while its switches are changed.
pub fn settings_menu(ui: &mut Ui, button: Button<'_>, content: impl FnOnce(&mut Ui)) -> Response {
    let config = MenuConfig::new()
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .style(StyleModifier::default());
    MenuButton::from_button(button).config(config).ui(ui, content).0
}

/// Whether a key was pressed on its own. With the focus on a widget, it belongs to that widget.
pub fn take_bare_key(ui: &mut Ui, key: Key) -> bool {
    ui.memory(|memory| memory.focused().is_none())
        && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key))
}

/// Whether a key was pressed with Ctrl, or on a Mac with Cmd.
pub fn take_shortcut(ui: &Ui, key: Key) -> bool {
    ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, key))
}

pub fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// The dash and the gap are in points.
pub fn paint_dashed_box(ui: &Ui, rect: Rect, stroke: Stroke, dash: f32, gap: f32) {
    let outline =
        [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()];
    ui.painter().extend(Shape::dashed_line(&outline, stroke, dash, gap));
}

/// At the end of a row, from right to left.
pub fn at_right<T>(ui: &mut Ui, content: impl FnOnce(&mut Ui) -> T) -> T {
    ui.with_layout(Layout::right_to_left(Align::Center), content).inner
}

/// A row whose text is cut short to leave room for the buttons at its end.
pub fn with_buttons<T>(ui: &mut Ui, text: impl FnOnce(&mut Ui), buttons: impl FnOnce(&mut Ui) -> T) -> T {
    Sides::new().shrink_left().truncate().show(ui, text, buttons).1
}
