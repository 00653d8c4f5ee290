//! Many short lists in two allocations.

/// A list of `T` for each of the numbers `0..len()`.
#[derive(Clone, Debug)]
pub struct Adjacency<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Adjacency<T> {
    fn default() -> Self {
        Adjacency { starts: Vec::new(), items: Vec::new() }
    }
}

impl<T: Ord> Adjacency<T> {
    /// Groups the items by their number. Each list comes out sorted and distinct.
    pub fn new(len: usize, mut pairs: Vec<(usize, T)>) -> Self {
        pairs.sort_unstable();
        pairs.dedup();
        let mut starts = vec![0; len + 1];
        for (key, _) in &pairs {
            starts[key + 1] += 1;
        }
        for key in 0..len {
            starts[key + 1] += starts[key];
        }
        let mut items: Vec<T> = pairs.into_iter().map(|(_, item)| item).collect();
        items.shrink_to_fit();
        Adjacency { starts, items }
    }
}

impl<T> Adjacency<T> {
    /// Takes the lists as they are.
    pub fn from_lists(lists: impl Iterator<Item = impl Iterator<Item = T>>) -> Self {
        let mut all = Adjacency { starts: vec![0], items: Vec::new() };
        for list in lists {
            all.items.extend(list);
            all.starts.push(all.items.len() as u32);
        }
        all
    }

    pub fn of(&self, key: impl Into<usize>) -> &[T] {
        let key = key.into();
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
