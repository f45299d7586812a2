//! A few samples that are worked on at once.
//!
//! `wide` settles the size of its registers when it is compiled. These plain arrays get the widest that a
//! `multiversion` function has, and give the same results with any.

use std::ops::{Add, Mul, Sub};

use super::signal::least;

#[derive(Clone, Copy)]
pub struct Lanes<const N: usize>(pub [f32; N]);

impl<const N: usize> Lanes<N> {
    pub const ZERO: Self = Self([0.0; N]);

    /// The first `N` samples.
    #[inline(always)]
    pub fn load(samples: &[f32]) -> Self {
        Self(*samples.first_chunk().expect("room for a vector"))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, least)
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        for lane in 0..N {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }
}

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident),*) => {$(
        impl<const N: usize> $operator for Lanes<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, f32::$method)
            }
        }

        impl<const N: usize> $operator<f32> for Lanes<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.zip(Self([other; N]), f32::$method)
            }
        }
    )*};
}

lane_by_lane!(Add add, Sub sub, Mul mul);
