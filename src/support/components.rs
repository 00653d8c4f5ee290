//! Strongly connected components, without recursion: call chains and methods can be very long.
//!
//! `petgraph`'s Tarjan is recursive, and overflows a thread's stack on a chain of 100,000 nodes. Its
//! Kosaraju takes 3 times as long on the methods of HSQLDB, and 6 times on its call graph.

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
    use petgraph::graph::NodeIndex;
    use std::collections::BTreeSet;

    #[test]
    fn components_come_after_those_they_reach() {
        let edges: [&[usize]; 5] = [&[1], &[2, 3], &[1], &[3, 4], &[]];
        let mut found = Vec::new();
        strongly_connected(5, |node| edges[node].iter().copied(), |members| found.push(members.to_vec()));
        assert_eq!(found, [vec![4], vec![3], vec![1, 2], vec![0]]);
    }

    #[test]
    fn the_components_are_those_of_petgraph() {
        let mut rng = fastrand::Rng::with_seed(0);
        for edge_count in 1..200 {
            let edges = (0..edge_count).map(|_| (rng.u32(..40), rng.u32(..40)));
            let graph = petgraph::Graph::<(), ()>::from_edges(edges);
            let successors = |node| graph.neighbors(NodeIndex::new(node)).map(NodeIndex::index);
            let mut found = BTreeSet::<BTreeSet<NodeIndex>>::new();
            strongly_connected(graph.node_count(), successors, |members| {
                found.insert(members.iter().copied().map(NodeIndex::new).collect());
            });
            assert_eq!(found, petgraph::algo::kosaraju_scc(&graph).into_iter().map(BTreeSet::from_iter).collect());
        }
    }
}
