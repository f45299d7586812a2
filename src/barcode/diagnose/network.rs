//! One hidden layer between a region's signs and its fault. `make diagnosis-weights` fits it on generated pictures.

use std::sync::LazyLock;

use super::{Fault, SIGNS};
use crate::imaging::signal::dot;

/// Each row has a unit's weights, and then its bias.
#[derive(Clone)]
pub struct Network {
    pub hidden: Vec<[f32; SIGNS + 1]>,
    /// A score for each fault, and the logarithms of the blur and the module.
    pub outputs: Vec<[f32; Network::UNITS + 1]>,
}

pub struct Opinion {
    /// Of each fault.
    pub probabilities: [f32; Fault::ALL.len()],
    /// In modules.
    pub blur: f32,
    /// In pixels.
    pub module: f32,
}

impl Opinion {
    pub fn is_code(&self) -> f32 {
        1.0 - self.probabilities[Fault::NoCode as usize]
    }
}

impl Network {
    pub const UNITS: usize = 96;

    pub fn built_in() -> &'static Self {
        static NETWORK: LazyLock<Network> = LazyLock::new(|| {
            let bytes = include_bytes!("../../../assets/networks/diagnosis.bin");
            let weights: Vec<_> =
                bytes.as_chunks().0.iter().map(|&weight| f32::from_le_bytes(weight)).collect();
            let (hidden, outputs) = weights.split_at(Network::UNITS * (SIGNS + 1));
            Network { hidden: hidden.as_chunks().0.to_vec(), outputs: outputs.as_chunks().0.to_vec() }
        });
        &NETWORK
    }

    pub fn activations(&self, signs: &[f32; SIGNS]) -> [f32; Self::UNITS] {
        std::array::from_fn(|unit| {
            (dot(&self.hidden[unit][..SIGNS], signs) + self.hidden[unit][SIGNS]).max(0.0)
        })
    }

    pub fn weigh(&self, signs: &[f32; SIGNS]) -> Opinion {
        self.opinion(&self.activations(signs))
    }

    pub fn opinion(&self, activations: &[f32; Self::UNITS]) -> Opinion {
        let output =
            |row: usize| dot(&self.outputs[row][..Self::UNITS], activations) + self.outputs[row][Self::UNITS];
        let scores = Fault::ALL.map(|fault| output(fault as usize));
        let best = scores.into_iter().fold(f32::MIN, f32::max);
        let odds = scores.map(|score| (score - best).exp());
        let total: f32 = odds.iter().sum();
        let [blur, module] = [0, 1].map(|row| output(scores.len() + row).exp());
        Opinion { probabilities: odds.map(|odds| odds / total), blur, module }
    }
}
