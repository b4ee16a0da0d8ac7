//! Finding the cycles of a graph.

use petgraph::Graph;

/// The nodes that reach themselves along `edges`.
pub fn on_cycles(edges: Vec<(u32, u32)>) -> impl Iterator<Item = u32> {
    let graph = Graph::<(), ()>::from_edges(edges);
    let components = petgraph::algo::kosaraju_scc(&graph).into_iter();
    let cycles =
        components.filter(move |nodes| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]));
    cycles.flatten().map(|node| node.index() as u32)
}
