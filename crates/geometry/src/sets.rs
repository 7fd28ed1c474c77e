/// Disjoint sets of indices, each known by its least member.
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// Those of `count` vertices that hang together by these `triangles`.
    pub(crate) fn of_corners(count: usize, triangles: impl Iterator<Item = [u32; 3]>) -> Self {
        let mut sets = Self::new(count);
        for [first, second, third] in triangles {
            sets.join(first, second);
            sets.join(first, third);
        }
        sets
    }

    pub(crate) fn find(&mut self, member: u32) -> usize {
        let mut at = member as usize;
        while self.0[at] as usize != at {
            self.0[at] = self.0[self.0[at] as usize];
            at = self.0[at] as usize;
        }
        at
    }

    pub(crate) fn join(&mut self, first: u32, second: u32) {
        let (first, second) = (self.find(first), self.find(second));
        self.0[first.max(second)] = first.min(second) as u32;
    }
}
