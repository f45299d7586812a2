//! Colours and type. The panels follow the system's theme. A picture is always on a dark ground, so that it stands out.

use eframe::egui::{
    Color32, Context, CornerRadius, FontId, Frame, Margin, RichText, Stroke, Style, TextStyle, Theme, Ui,
    vec2,
};

pub use crate::lists::text::one_line;
pub use crate::session::captions::Tone;

// The dark theme's colours, which are also those on and round the picture.
pub const STAGE: Color32 = Color32::from_rgb(0x0d, 0x0f, 0x12);
pub const PANEL: Color32 = Color32::from_rgb(0x16, 0x19, 0x1e);
const RAISED: Color32 = Color32::from_rgb(0x23, 0x27, 0x2e);
pub const LINE: Color32 = Color32::from_rgb(0x30, 0x35, 0x3e);
pub const TEXT: Color32 = on_dark(Tone::Plain);
pub const MUTED: Color32 = on_dark(Tone::Muted);
pub const ACCENT: Color32 = on_dark(Tone::Accent);
pub const WARNING: Color32 = on_dark(Tone::Warning);
/// Behind text that lies over the picture.
pub const SCRIM: Color32 = Color32::from_rgba_premultiplied(0x0b, 0x0d, 0x10, 0xe0);
/// The light theme's, in the same order.
const LIGHT: [u32; 8] = [0xffffff, 0xf3f4f6, 0xe3e6ea, 0xd0d5dc, 0x15181d, 0x555e6b, 0x067550, 0x945800];

/// In points.
pub const RADIUS: u8 = 8;
/// In points, between a panel's edge and its content.
pub const PADDING: i8 = 16;
/// In points. In a smaller window the toolbar does not fit.
pub const MIN_WINDOW: [f32; 2] = [980.0, 480.0];

pub const fn on_dark(tone: Tone) -> Color32 {
    let [red, green, blue] = tone.colour();
    Color32::from_rgb(red, green, blue)
}

/// On a panel.
pub fn colour(ui: &Ui, tone: Tone) -> Color32 {
    let visuals = ui.visuals();
    match tone {
        Tone::Plain => visuals.text_color(),
        Tone::Muted => visuals.weak_text_color(),
        Tone::Accent => visuals.hyperlink_color,
        Tone::Warning => visuals.warn_fg_color,
    }
}

/// Small and quiet, on one line.
pub fn aside(text: &str) -> RichText {
    RichText::new(one_line(text)).small().weak()
}

/// For the rest of this `ui`.
pub fn darken(ui: &mut Ui) {
    ui.set_style(ui.ctx().style_of(Theme::Dark));
}

pub fn apply(context: &Context) {
    super::bidi::install(context);
    let light = LIGHT.map(u32::to_be_bytes).map(|[_, red, green, blue]| Color32::from_rgb(red, green, blue));
    context.style_mut_of(Theme::Light, |style| restyle(style, light));
    context.style_mut_of(Theme::Dark, |style| {
        restyle(style, [STAGE, PANEL, RAISED, LINE, TEXT, MUTED, ACCENT, WARNING])
    });
}

fn restyle(style: &mut Style, [well, panel, raised, line, text, muted, accent, warning]: [Color32; 8]) {
    style.text_styles.extend([
        (TextStyle::Small, FontId::proportional(12.5)),
        (TextStyle::Body, FontId::proportional(15.0)),
        (TextStyle::Button, FontId::proportional(15.0)),
        (TextStyle::Heading, FontId::proportional(19.0)),
        (TextStyle::Monospace, FontId::monospace(15.0)),
    ]);
    style.interaction.selectable_labels = false;
    style.compact_menu_style = false;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(8.0, 6.0);
    spacing.button_padding = vec2(11.0, 5.0);
    spacing.interact_size.y = 26.0;
    spacing.menu_margin = Margin::same(12);
    spacing.icon_width = 16.0;
    spacing.icon_width_inner = 9.0;
    spacing.icon_spacing = 8.0;

    let visuals = &mut style.visuals;
    visuals.panel_fill = panel;
    visuals.window_fill = panel;
    visuals.extreme_bg_color = well;
    visuals.faint_bg_color = raised;
    visuals.window_stroke = Stroke::new(1.0, line);
    visuals.menu_corner_radius = CornerRadius::same(RADIUS);
    visuals.weak_text_color = Some(muted);
    visuals.hyperlink_color = accent;
    visuals.warn_fg_color = warning;
    visuals.error_fg_color = warning;
    visuals.selection.bg_fill = panel.lerp_to_gamma(accent, 0.22);
    visuals.selection.stroke = Stroke::new(1.0, accent);
    visuals.slider_trailing_fill = true;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, raised);
    widgets.noninteractive.fg_stroke.color = text;
    for (widget, fill) in [
        (&mut widgets.inactive, raised),
        (&mut widgets.hovered, line),
        (&mut widgets.active, line),
        (&mut widgets.open, line),
    ] {
        widget.bg_fill = line;
        widget.weak_bg_fill = fill;
        widget.fg_stroke = Stroke::new(1.5, text);
        widget.corner_radius = CornerRadius::same(5);
        widget.expansion = 0.0;
    }
    widgets.hovered.bg_stroke = Stroke::NONE;
    widgets.open.bg_stroke = Stroke::NONE;
    widgets.active.bg_stroke = Stroke::new(1.0, accent);
}

pub fn panel(ui: &Ui, vertical_padding: i8) -> Frame {
    Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(PADDING, vertical_padding))
}

/// For a message that floats over the picture.
pub fn card() -> Frame {
    Frame::new().fill(SCRIM).corner_radius(RADIUS).inner_margin(Margin::symmetric(14, 8))
}
