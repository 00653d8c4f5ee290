//! Lays out each connected part of an alias graph in layers, with `rust-sugiyama`.

use crate::analysis::must::Shape;
use crate::support::{Adjacency, strongly_connected};
use foldhash::HashMap;
use rust_sugiyama::configure::{Config, RankingType};
use std::sync::{Arc, Mutex};

/// A layer, and a height in quarters of a row. Both count from 1.
pub type Position = [u32; 2];

/// A part's edges, between its own nodes numbered from zero.
type Edges = Vec<(u32, u32)>;

/// The same few shapes of parts come up again and again.
#[derive(Default)]
pub struct Layouts(Mutex<HashMap<Edges, Arc<[Position]>>>);

impl Layouts {
    /// Where each node that has an edge to or from another lies within its part.
    pub fn positions(&self, shape: &Shape) -> Vec<(u32, Position)> {
        let len = shape.node_count as usize;
        let edges = || {
            shape
                .field_edges()
                .iter()
                .map(|&(from, _, to)| (from as usize, to as usize))
                .filter(|(from, to)| from != to)
        };
        let forward = Adjacency::new(len, edges().collect());
        let undirected = Adjacency::new(len, edges().flat_map(|(from, to)| [(from, to), (to, from)]).collect());
        // The layout needs a graph without cycles, so edges within one are turned to go one way.
        let mut component = vec![0; len];
        strongly_connected(
            len,
            |node| forward.of(node).iter().copied(),
            |members| members.iter().for_each(|&node| component[node] = members[0]),
        );
        let directed = |from: usize, to: usize| {
            if component[from] == component[to] { (from.min(to), from.max(to)) } else { (from, to) }
        };

        let mut positions = Vec::new();
        let place = |part: &[usize]| {
            let mut part = part.to_vec();
            part.sort_unstable();
            let local = |node: usize| part.partition_point(|&other| other < node) as u32;
            let edges = part.iter().flat_map(|&from| forward.of(from).iter().map(move |&to| directed(from, to)));
            let mut edges: Edges = edges.map(|(from, to)| (local(from), local(to))).collect();
            edges.sort_unstable();
            edges.dedup();
            if !edges.is_empty() {
                positions
                    .extend(part.iter().map(|&node| node as u32).zip(self.of_part(part.len(), edges).iter().copied()));
            }
        };
        strongly_connected(len, |node| undirected.of(node).iter().copied(), place);
        positions
    }

    fn of_part(&self, len: usize, edges: Edges) -> Arc<[Position]> {
        let cache = || self.0.lock().expect("no thread panics with the lock");
        if let Some(known) = cache().get(&edges) {
            return known.clone();
        }
        let positions: Arc<[Position]> = lay_out(len, &edges).into();
        cache().insert(edges, positions.clone());
        positions
    }
}

fn lay_out(len: usize, edges: &Edges) -> Vec<Position> {
    const ROW: f64 = 4.0;
    // Avoiding crossings takes far more than linear time, and nobody follows the edges of such a graph.
    const MAX_EDGES: usize = 100;
    if edges.len() > MAX_EDGES {
        let height = len.isqrt();
        return (0..len)
            .map(|node| [node / height + 1, node % height * ROW as usize + 1].map(|it| it as u32))
            .collect();
    }
    let config = Config { vertex_spacing: ROW, ranking_type: RankingType::Up, transpose: false, ..Config::default() };
    let placed: Vec<(usize, (f64, f64))> =
        rust_sugiyama::from_edges(edges, &config).into_iter().flat_map(|(nodes, ..)| nodes).collect();
    let top = placed.iter().map(|&(_, (across, _))| across).fold(f64::INFINITY, f64::min);
    let mut layers: Vec<i64> = placed.iter().map(|&(_, (_, along))| along.abs() as i64).collect();
    layers.sort_unstable();
    layers.dedup();
    let mut positions = vec![[1, 1]; len];
    for (node, (across, along)) in placed {
        positions[node] =
            [layers.partition_point(|&layer| layer < along.abs() as i64) as u32 + 1, (across - top).round() as u32 + 1];
    }
    positions
}
