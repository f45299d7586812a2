//! Where the camera looks, as a map from the shelf to the frame.

use crate::imaging::Point;

/// A shift, a turn and a zoom. With points as complex numbers, it takes `p` to `factor · p + shift`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Similarity {
    pub factor: Point,
    pub shift: Point,
}

impl Similarity {
    pub const fn shift(shift: Point) -> Self {
        Self { factor: Point::new(1.0, 0.0), shift }
    }

    pub fn apply(self, point: Point) -> Point {
        multiply(self.factor, point) + self.shift
    }

    /// This one first, and then `next`.
    pub fn then(self, next: Self) -> Self {
        Self { factor: multiply(next.factor, self.factor), shift: next.apply(self.shift) }
    }

    fn inverse(self) -> Self {
        let factor = Point::new(self.factor.x, -self.factor.y) * (1.0 / self.factor.dot(self.factor));
        Self { factor, shift: multiply(factor, self.shift) * -1.0 }
    }
}

fn multiply(a: Point, b: Point) -> Point {
    b * a.x + b.perpendicular() * a.y
}

/// Where a frame looks. Only poses of one shot can be compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    /// Counts the times that the picture's motion was lost.
    pub shot: u64,
    /// From the shot's first frame to this one.
    pub map: Similarity,
}

impl Pose {
    pub const fn first_of(shot: u64) -> Self {
        Self { shot, map: Similarity::shift(Point::new(0.0, 0.0)) }
    }

    /// How things have moved in the picture since an earlier frame, if that is known.
    pub fn since(self, earlier: Self) -> Option<Similarity> {
        (self.shot == earlier.shot).then(|| earlier.map.inverse().then(self.map))
    }
}
