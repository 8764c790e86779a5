//! Who gets a node in a breadth-first search from many sources.

/// The claims on one worker's nodes, level by level. A node goes to the first level that reaches it, and within the
/// level to the least key, so the outcome does not depend on the order in which claims arrive.
pub struct Claims<C> {
    /// For each node, one more than the place of its claim in `claims`, or 0.
    holders: Vec<u32>,
    claims: Vec<(u32, C)>,
    level_start: usize,
}

impl<C> Default for Claims<C> {
    fn default() -> Self {
        Self { holders: Vec::new(), claims: Vec::new(), level_start: 0 }
    }
}

impl<C> Claims<C> {
    /// Forgets all claims, in time proportional to their number, and makes room for so many nodes.
    pub fn reset(&mut self, nodes: usize) {
        self.claims.drain(..).for_each(|(node, _)| self.holders[node as usize] = 0);
        if self.holders.len() < nodes {
            self.holders = vec![0; nodes];
        }
        self.level_start = 0;
    }

    #[inline]
    pub fn offer<K: Ord>(&mut self, node: u32, claim: C, key: impl Fn(&C) -> K) {
        match self.holders[node as usize] as usize {
            0 => {
                self.claims.push((node, claim));
                self.holders[node as usize] = self.claims.len() as u32;
            }
            holder if holder > self.level_start && key(&claim) < key(&self.claims[holder - 1].1) => {
                self.claims[holder - 1].1 = claim;
            }
            _ => {}
        }
    }

    /// Ends the level, and returns the places of the claims that won in it.
    pub fn settle(&mut self) -> std::ops::Range<usize> {
        std::mem::replace(&mut self.level_start, self.claims.len())..self.claims.len()
    }

    #[inline]
    pub fn get(&self, place: usize) -> &C {
        &self.claims[place].1
    }

    pub fn iter(&self) -> impl Iterator<Item = &C> {
        self.claims.iter().map(|(_, claim)| claim)
    }
}
