//! Who gets a node in a breadth-first search from many roots.

/// The claims on one worker's nodes, level by level. A node goes to the first level that reaches it, and within the
/// level to the least key, so the outcome does not depend on the order in which claims arrive.
pub struct Claims<C> {
    /// For each node, one more than the place of its claim in `claims`, or 0.
    holders: Vec<u32>,
    claims: Vec<C>,
    level_start: usize,
}

impl<C> Claims<C> {
    pub fn new(nodes: usize) -> Self {
        Self { holders: vec![0; nodes], claims: Vec::new(), level_start: 0 }
    }

    #[inline]
    pub fn offer<K: Ord>(&mut self, node: u32, claim: C, key: impl Fn(&C) -> K) {
        let holder = self.holders[node as usize] as usize;
        if holder == 0 {
            self.claims.push(claim);
            self.holders[node as usize] = self.claims.len() as u32;
        } else if holder > self.level_start && key(&claim) < key(&self.claims[holder - 1]) {
            self.claims[holder - 1] = claim;
        }
    }

    /// Ends the level, and returns the places of the claims that won in it.
    pub fn end_level(&mut self) -> std::ops::Range<usize> {
        let level = self.level_start..self.claims.len();
        self.level_start = level.end;
        level
    }

    /// All the claims that have won, level by level.
    #[inline]
    pub fn all(&self) -> &[C] {
        &self.claims
    }
}
