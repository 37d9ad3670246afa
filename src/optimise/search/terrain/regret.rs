//! What it costs to leave a link at some total, beyond what the bound has counted.
//!
//! Slack that only one link has is folded into that link. The regret is then a convex function of what
//! the other blocks add up to. Its slopes are *capped* for the walk, which may so break a link for a
//! while.

/// A stretch over which the regret rises evenly.
#[derive(Clone, Copy)]
struct Step {
    length: f64,
    slope: f64,
}

#[derive(Clone, Default)]
struct Side {
    /// From the anchor outwards, ever steeper. Beyond the last, the link is broken.
    steps: Vec<Step>,
    cap: f64,
}

#[derive(Clone, Default)]
pub(in crate::optimise::search) struct Regret {
    /// A total that has no regret.
    anchor: f64,
    /// Below the anchor, and above it.
    sides: [Side; 2],
}

impl Regret {
    /// Lets the total move by any amount from `lo` to `hi`, at `slope` for each unit. Returns the least
    /// that this costs.
    pub fn add_line(&mut self, lo: f64, hi: f64, slope: f64) -> f64 {
        let cheapest = match if slope > 0.0 { lo } else { hi } {
            end if end.is_finite() => end,
            _ => 0.0_f64.clamp(lo, hi),
        };
        self.anchor += cheapest;
        self.add_step(0, cheapest - lo, -slope);
        self.add_step(1, hi - cheapest, slope);
        cheapest * slope
    }

    /// The same for a choice among some amounts, each with its cost. Their lower hull stands for them.
    pub fn add_points(&mut self, mut points: Vec<(f64, f64)>) -> f64 {
        points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        points.dedup_by_key(|point| point.0);
        let slope = |from: (f64, f64), to: (f64, f64)| (to.1 - from.1) / (to.0 - from.0);
        let mut hull = Vec::new();
        for point in points {
            while matches!(hull[..], [.., a, b] if slope(a, b) >= slope(b, point)) {
                hull.pop();
            }
            hull.push(point);
        }
        let (first, cost) = hull.first().copied().unwrap_or_default();
        self.anchor += first;
        let lines = hull.windows(2);
        let costs = lines.map(|it| self.add_line(0.0, it[1].0 - it[0].0, slope(it[0], it[1])));
        cost + costs.sum::<f64>()
    }

    fn add_step(&mut self, side: usize, length: f64, slope: f64) {
        let steps = &mut self.sides[side].steps;
        let slope = slope.max(0.0);
        if length > 0.0 {
            let place = steps.partition_point(|step| step.slope <= slope);
            steps.insert(place, Step { length, slope });
        }
    }

    /// The index of the side that a total is on, and how far out it is.
    fn locate(&self, total: i64) -> (usize, f64) {
        let distance = total as f64 - self.anchor;
        ((distance > 0.0).into(), distance.abs())
    }

    /// What the walk pays at a total.
    #[inline]
    pub fn capped(&self, total: i64) -> f64 {
        let (side, distance) = self.locate(total);
        let side = &self.sides[side];
        let (regret, rest) = side.climb(distance, side.cap);
        regret + rest * side.cap
    }

    /// `None` if the link is broken.
    pub fn in_full(&self, total: i64) -> Option<f64> {
        let (side, distance) = self.locate(total);
        let (regret, rest) = self.sides[side].climb(distance, f64::INFINITY);
        (rest == 0.0).then_some(regret)
    }

    /// For how many units the walk pays less than they cost.
    pub fn underpaid(&self, total: i64) -> f64 {
        let (side, distance) = self.locate(total);
        let side = &self.sides[side];
        side.climb(distance, side.cap).1
    }

    /// The price of a link whose blocks add up to `total`. It is `centre`, plus `pull` for each unit by
    /// which they fall short of the total that is best at that very price.
    pub fn price(&self, centre: f64, pull: f64, total: f64) -> f64 {
        let at_anchor = centre + pull * (self.anchor - total);
        let mut price = at_anchor.abs();
        for step in &self.sides[usize::from(at_anchor < 0.0)].steps {
            if price <= step.slope {
                break;
            }
            price = step.slope.max(price - pull * step.length);
        }
        price.copysign(at_anchor)
    }

    pub fn raise_cap(&mut self, total: i64, by: f64) {
        self.sides[self.locate(total).0].cap += by;
    }

    pub fn caps(&mut self) -> impl Iterator<Item = &mut f64> {
        self.sides.iter_mut().map(|side| &mut side.cap)
    }
}

impl Side {
    /// The regret of the steps up to `distance` that are no steeper than `cap`, and the distance left.
    #[inline]
    fn climb(&self, mut distance: f64, cap: f64) -> (f64, f64) {
        let mut regret = 0.0;
        for step in &self.steps {
            if distance == 0.0 || step.slope > cap {
                break;
            }
            let length = distance.min(step.length);
            regret += length * step.slope;
            distance -= length;
        }
        (regret, distance)
    }
}
