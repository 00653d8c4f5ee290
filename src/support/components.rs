//! Strongly connected components, without recursion: call chains and methods can be very long.

/// Calls `visit` with each component of the graph on `0..len`, after every component that it
/// can reach. This is Tarjan's algorithm with an explicit stack.
pub fn strongly_connected<I: Iterator<Item = usize>>(
    len: usize,
    successors: impl Fn(usize) -> I,
    mut visit: impl FnMut(&[usize]),
) {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    // While a node is open: the lowest position in `open` that it is known to reach.
    let mut low = vec![UNSEEN; len];
    let mut open = Vec::new();
    let mut path = Vec::new();
    for root in 0..len {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                low[node] = open.len();
                path.push((node, open.len(), successors(node)));
                open.push(node);
            }
            let Some((node, position, remaining)) = path.last_mut() else { break };
            let (node, position) = (*node, *position);
            match remaining.next() {
                Some(next) if low[next] == UNSEEN => entering = Some(next),
                Some(next) => low[node] = low[node].min(low[next]),
                None => {
                    path.pop();
                    if low[node] == position {
                        visit(&open[position..]);
                        open.drain(position..).for_each(|member| low[member] = DONE);
                    } else if let Some(&(parent, ..)) = path.last() {
                        low[parent] = low[parent].min(low[node]);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::strongly_connected;

    #[test]
    fn components_come_after_those_they_reach() {
        let edges: [&[usize]; 5] = [&[1], &[2, 3], &[1], &[3, 4], &[]];
        let mut found = Vec::new();
        strongly_connected(5, |node| edges[node].iter().copied(), |members| found.push(members.to_vec()));
        assert_eq!(found, [vec![4], vec![3], vec![1, 2], vec![0]]);
    }
}
