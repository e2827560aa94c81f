//! Working memory that starts on a cache line, so that no vector load or store straddles two.

const LINE: usize = 64;

#[derive(Default)]
pub(super) struct Buffer {
    values: Vec<f64>,
    start: usize,
}

impl Buffer {
    /// The first `length` values. Growing the buffer forgets them.
    #[inline]
    pub(super) fn first(&mut self, length: usize) -> &mut [f64] {
        if self.values.len() < self.start + length {
            self.values = vec![0.0; length + LINE / size_of::<f64>()];
            self.start = self.values.as_ptr().addr().wrapping_neg() % LINE / size_of::<f64>();
        }
        &mut self.values[self.start..self.start + length]
    }

    /// Values that [`first`](Self::first) has handed out.
    #[inline]
    pub(super) fn written(&self, length: usize) -> &[f64] {
        &self.values[self.start..self.start + length]
    }
}
