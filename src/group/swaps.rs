//! Improves a group by exchanging one member at a time.

use crate::model::labels::NodeId;
use crate::score::Decay;
use crate::topk::{GraphView, Searcher, TopK};

/// Replaces each member in turn by the best node for its place, until none gives way.
///
/// A newcomer goes last. Each swap raises the objective, so the loop ends.
pub(super) fn improve(
    members: &mut Vec<NodeId>,
    decay: Decay,
    view: GraphView<'_>,
    searcher: &mut Searcher,
) {
    let mut sizes = searcher.row(view.gain_context(decay, None), members).sizes().to_vec();
    let (mut at, mut held) = (0, 0);
    while held < members.len() {
        at %= members.len();
        let member = members.remove(at);
        let mut top_k = TopK::beside(decay, members, view, searcher);
        top_k.settle(view, searcher, 0.0);
        let present = (&decay.interval(&sizes), &sizes[..]);
        match top_k
            .winner()
            .filter(|best| decay.compare((&best.value, best.sizes()), present).is_gt())
        {
            Some(best) => {
                members.push(best.node);
                sizes = best.sizes().to_vec();
                held = 0;
            }
            None => {
                members.insert(at, member);
                (at, held) = (at + 1, held + 1);
            }
        }
    }
}
