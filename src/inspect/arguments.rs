//! The flags with which `barlens inspect` repeats a run.

use clap::ValueEnum;

use super::Snapshot;
use crate::barcode::Effort;
use crate::method::{Method, MethodConfig};

/// Parameters are named only where they differ from their defaults.
pub fn of(Snapshot { settings, wishes, .. }: &Snapshot) -> Vec<String> {
    let (rules, config) = (&settings.options.rules, &settings.config);
    let mut arguments = vec![
        format!("--method={}", if wishes.table { "all".into() } else { config.method.to_string() }),
        format!("--effort={}", if settings.options.effort == Effort::Live { "live" } else { "max" }),
        format!("--formats={}", rules.formats),
    ];
    let switches = [
        (rules.code39_check, "--code39-check"),
        (rules.code39_full_ascii, "--code39-full-ascii"),
        (rules.codabar_luhn, "--codabar-luhn"),
        (rules.telepen_numeric, "--telepen-numeric"),
        (wishes.print, "--printed"),
        (wishes.spines, "--spines"),
    ];
    arguments.extend(switches.into_iter().filter(|switch| switch.0).map(|switch| switch.1.into()));
    for (symbology, lengths) in &rules.lengths {
        arguments.push(format!("--length={}={}-{}", symbology.name(), lengths.start(), lengths.end()));
    }
    for &method in Method::value_variants().iter().filter(|&&method| wishes.table || method == config.method)
    {
        let (mut own, mut defaults) = (config.with(method), MethodConfig::from(method));
        let changed = own
            .sliders()
            .into_iter()
            .zip(defaults.sliders())
            .filter(|(own, default)| own.value != default.value);
        arguments.extend(changed.map(|(own, _)| format!("--set={method}.{}={}", own.name, own.value)));
    }
    arguments
}
