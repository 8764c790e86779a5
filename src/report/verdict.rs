//! The result in a sentence.

use super::{Report, Rounding, counted, grouped, rounded};

impl Report {
    /// The result in a sentence. Shares and bounds are rounded against the claim, so that it is true as printed.
    pub fn verdict(&self) -> String {
        let pairs = counted(self.pairs, "pair", "pairs");
        let total = format!("{} {}", self.total_name(), rounded(self.weight, Rounding::Nearest));
        match self.most_pairs {
            None => format!("{pairs}, {total}: proven {}", self.quality()),
            Some(most) if most == self.pairs => {
                format!("{pairs} (the most possible), {total}: proven {}", self.quality())
            }
            Some(most) => format!(
                "{pairs}, {total}: not proven the most pairs, which may be up to {}; with as many or more, the {} is {}",
                grouped(most),
                self.total_name(),
                self.bound_in_words()
            ),
        }
    }

    /// What the pairs' total is called.
    pub(super) fn total_name(&self) -> &'static str {
        if self.lower_bound.is_some() { "cost" } else { "weight" }
    }

    fn bound_in_words(&self) -> String {
        match self.lower_bound {
            Some(bound) => format!("at least {}", rounded(bound, Rounding::Down)),
            None => format!("at most {}", rounded(self.upper_bound, Rounding::Up)),
        }
    }

    fn quality(&self) -> String {
        let best = if self.lower_bound.is_some() { "the least possible" } else { "the best possible" };
        if self.gap == 0.0 {
            return best.into();
        }
        if self.gap <= ROUNDING_GAP && !self.has_whole_gap {
            return format!("{best}, to within rounding");
        }
        // Enough places to show two digits of the gap.
        let places = ((-self.gap.log10()).ceil() as usize).saturating_sub(1).clamp(2, MOST_PLACES);
        let parts = 10f64.powi(places as i32);
        let gap_parts = (self.gap * 100.0 * parts).ceil();
        let bound = self.bound_in_words();
        match self.most_pairs {
            None => format!("at least {:.places$} % of {best} ({bound})", (100.0 * parts - gap_parts).max(0.0) / parts),
            Some(_) if self.gap < 1.0 => format!("within {:.places$} % of {best} ({bound})", gap_parts / parts),
            Some(_) => format!("only that {best} is {bound}"),
        }
    }
}

/// A share in per cent has at most so many decimal places, beyond which an `f64` could round it up to 100.
const MOST_PLACES: usize = 12;

/// The stated tolerance of exact answers on fractional weights.
const ROUNDING_GAP: f64 = 1e-12;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Objective;
    use crate::certificate::Standing;

    #[test]
    fn the_verdict_never_claims_more_than_is_proven() {
        let verdict =
            |pairs, weight, bound| Report::new(0, 0, pairs, Standing::of_weight(weight, bound, false)).verdict();
        assert_eq!(
            verdict(6970, 6455.12, 6463.41),
            "6,970 pairs, weight 6,455.1: proven at least 99.87 % of the best possible (at most 6,463.5)"
        );
        assert!(verdict(2, 999_999.0, 1_000_000.5).contains("at least 99.99985 %"));
        assert_eq!(verdict(1, 7.0, 7.0), "1 pair, weight 7: proven the best possible");
        assert_eq!(verdict(0, 0.0, 0.0), "0 pairs, weight 0: proven the best possible");
        assert!(verdict(0, 0.0, 3.0).contains("at least 0.00 %"));
    }

    #[test]
    fn a_cost_is_called_so_and_its_bound_is_rounded_down() {
        let objective = Objective::Minimize;
        let standing = Standing {
            objective,
            most_pairs: Some(3),
            gain: -1000.0,
            bound: -999.999,
            gap: 0.001,
            has_whole_gap: false,
        };
        let verdict = |pairs, standing| Report::new(0, 0, pairs, standing).verdict();
        assert_eq!(
            verdict(3, standing),
            "3 pairs (the most possible), cost 1,000: proven within 0.10 % of the least possible (at least 999.99)"
        );
        let gains = Standing { gain: 5.0, bound: 7.000_001, ..standing };
        assert!(verdict(2, gains).ends_with("may be up to 3; with as many or more, the cost is at least -7.0001"));
    }
}
