//! Drops columns. Going upwards, a node of a dropped level becomes the union of its children.

use index_vec::{IndexVec, index_vec};

use super::Gauge;
use crate::base::budget::Stop;
use crate::base::threads::deep;
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::{Level, Mdd, NodeIndex};

/// What the nodes of a level have become.
type Images = IndexVec<NodeIndex, Node>;

impl Mdd {
    /// The projection whose column `i` is the column `kept[i]` of this diagram. The columns are
    /// distinct, and their levels keep their order.
    pub(crate) fn project(&self, kept: &[usize], gauge: &mut Gauge) -> Result<Self, Stop> {
        let mut places = vec![None; self.arity()];
        for (place, &column) in kept.iter().enumerate() {
            places[column] = Some(place);
        }
        let order: Vec<usize> = self.order.iter().filter_map(|&it| places[it]).collect();
        debug_assert_eq!(order.len(), kept.len());
        if self.is_empty() {
            return Ok(Self::without_tuples(order));
        }

        deep(|| {
            let mut builder = Builder::default();
            let mut below: Images = index_vec![Node::TERMINAL];
            for (column, level) in self.columns_and_levels().rev() {
                let nodes_before = builder.len();
                let images = match places[column] {
                    Some(_) => keep_level(level, &below, &mut builder, gauge),
                    None => drop_level(level, &below, &mut builder, gauge),
                };
                gauge.note_width(column, builder.len() - nodes_before);
                below = images?;
            }
            Ok(builder.finish(below[NodeIndex::ROOT], order))
        })
    }
}

fn keep_level(
    level: &Level,
    below: &Images,
    builder: &mut Builder,
    gauge: &mut Gauge,
) -> Result<Images, Stop> {
    let mut images = Images::with_capacity(level.width());
    for node in level.nodes() {
        gauge.meter.tick_with(node.len(), || builder.load())?;
        let branches = node.iter().map(|it| it.leading_to(below[it.to]));
        images.push(builder.node(branches));
    }
    Ok(images)
}

fn drop_level(
    level: &Level,
    below: &Images,
    builder: &mut Builder,
    gauge: &mut Gauge,
) -> Result<Images, Stop> {
    let mut images = Images::with_capacity(level.width());
    for node in level.nodes() {
        gauge.meter.tick_with(node.len(), || builder.load())?;
        let children = node.iter().map(|branch| below[branch.to]).collect();
        images.push(builder.union(children, &mut gauge.meter)?);
    }
    Ok(images)
}
