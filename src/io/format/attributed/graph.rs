//! From the nodes and edges of GraphML or GML to ids and weights.

use foldhash::{HashMap, HashSet};

use super::item::{Attributes, Item, MAX_ATTRIBUTES, Notation, check_limit, value};
use crate::error::{Error, Message, Setting, message};
use crate::graph::LabelRef;
use crate::io::errors::{ambiguous, inconsistent, malformed};
use crate::io::format::columns::names_weight;
use crate::io::format::entries::{Entries, Sink};
use crate::io::format::layout::{Framing, Layout};
use crate::io::options::{ReadOptions, Weights};
use crate::io::text::{Saved, Source, any_weight, counted, shown};

/// The attributes that may name a node, as NetworkX and igraph write them.
const LABELS: [&str; 2] = ["label", "name"];
/// Numbers on an edge that only tell it from others.
const EDGE_IDS: [&str; 4] = ["id", "key", "label", "networkx_key"];
/// A message lists at most so many attributes.
const MAX_LISTED: usize = 12;

pub struct AttributedGraph {
    notation: &'static Notation,
    saved: Saved,
    /// The label of each node's id, if labels are in use.
    labels: HashMap<String, String>,
    pub weight: Option<String>,
    /// What an edge weighs that lacks that attribute.
    unstated: f64,
    is_two_sided: bool,
}

/// One of the edges' attributes.
struct EdgeAttribute {
    name: String,
    /// How many edges have it, and whether any has a number there.
    count: u64,
    has_numbers: bool,
}

/// What the first walk finds, in memory that follows the nodes.
#[derive(Default)]
struct Census {
    /// Each node's attributes among [`LABELS`].
    nodes: HashMap<String, [Option<String>; 2]>,
    /// The ids at the edges' sources, and at their targets.
    ends: [HashSet<String>; 2],
    attributes: Vec<EdgeAttribute>,
    edges: u64,
    is_directed: bool,
}

pub fn open(
    notation: &'static Notation,
    source: &mut Source,
    options: &ReadOptions,
) -> Result<(Layout, AttributedGraph), Error> {
    let saved = source.save()?;
    let mut census = Census::default();
    (notation.walk)(&mut saved.read_from(0), &mut |item| census.add(item))?;
    let unlisted = census.ends.iter().flatten().filter(|id| !census.nodes.contains_key(*id)).min();
    if let Some(id) = unlisted.filter(|_| !notation.implies_nodes) {
        return Err(inconsistent(format!("an edge ends at {}, which is no node's id; add the node", shown(id))));
    }
    let named = census.labels(notation).filter(|_| unlisted.is_none());
    let weight = census.weight(options)?;

    let ids = named.as_ref().map_or("nodes by id".into(), |(name, _)| format!("nodes by {}", shown(name)));
    let weights = weight.map_or("every weight 1".into(), |weight| format!("weights in {}", shown(&weight.name)));
    let layout = Layout {
        description: format!("{}, {ids}, {weights}", notation.name),
        framing: Framing::Groups(1),
        vertices: Some(census.nodes.len() as u64),
        notes: census.notes(weight, options),
        ..Layout::default()
    };
    let graph = AttributedGraph {
        notation,
        saved,
        labels: named.map(|(_, labels)| labels).unwrap_or_default(),
        weight: weight.map(|weight| weight.name.clone()),
        unstated: if options.skip_missing { f64::NAN } else { 1.0 },
        is_two_sided: options.bipartite,
    };
    Ok((layout, graph))
}

fn listed<'a>(attributes: impl Iterator<Item = &'a EdgeAttribute>) -> String {
    attributes.take(MAX_LISTED).map(|attribute| shown(&attribute.name)).collect::<Vec<_>>().join(", ")
}

impl Census {
    fn add(&mut self, item: Item<'_>) -> Result<(), Error> {
        match item {
            Item::Directed => self.is_directed = true,
            Item::Node { id, attributes } => {
                let labels =
                    LABELS.map(|name| value(attributes, name).filter(|label| !label.is_empty()).map(String::from));
                if self.nodes.insert(id.into(), labels).is_some() {
                    return Err(inconsistent(format!("two nodes have the id {}; change one", shown(id))));
                }
            }
            Item::Edge { ends, attributes, .. } => self.add_edge(ends, attributes)?,
        }
        Ok(())
    }

    fn add_edge(&mut self, ends: [&str; 2], attributes: &Attributes) -> Result<(), Error> {
        self.edges += 1;
        for (seen, id) in self.ends.iter_mut().zip(ends) {
            if id.is_empty() {
                return Err(malformed("an edge lacks its source or its target; fill it in"));
            }
            if !seen.contains(id) {
                seen.insert(id.into());
            }
        }
        for (name, value) in attributes {
            let place = self.attributes.iter().position(|known| known.name == *name).unwrap_or_else(|| {
                self.attributes.push(EdgeAttribute { name: name.clone(), count: 0, has_numbers: false });
                self.attributes.len() - 1
            });
            let known = &mut self.attributes[place];
            known.count += 1;
            known.has_numbers = known.has_numbers || any_weight(value.as_bytes()).is_ok_and(f64::is_finite);
        }
        check_limit(self.attributes.len(), MAX_ATTRIBUTES, "attributes")
    }

    /// The attribute that gives each node a name of its own, and those names, if the ids are mere serial numbers.
    fn labels(&self, notation: &Notation) -> Option<(&'static str, HashMap<String, String>)> {
        if self.nodes.is_empty() || !self.nodes.keys().all(|id| (notation.is_serial)(id)) {
            return None;
        }
        LABELS.into_iter().enumerate().find_map(|(place, name)| {
            let labelled = self.nodes.iter().map(|(id, labels)| Some((id.clone(), labels[place].clone()?)));
            let labels: HashMap<_, _> = labelled.collect::<Option<_>>()?;
            (labels.values().collect::<HashSet<_>>().len() == labels.len()).then_some((name, labels))
        })
    }

    /// The attribute called `weight`, or else the only one that is named like a weight, or else the only number.
    fn weight(&self, options: &ReadOptions) -> Result<Option<&EdgeAttribute>, Error> {
        let with = |test: &dyn Fn(&EdgeAttribute) -> bool| self.attributes.iter().filter(|own| test(own)).collect();
        let candidates: [Vec<_>; 4] = match &options.columns {
            _ if options.weights == Weights::Unit => return Ok(None),
            Some(columns) => return self.as_given(&columns.ends, columns.weight.as_deref()),
            None => [
                with(&|own| own.name == "weight"),
                with(&|own| own.name.eq_ignore_ascii_case("weight")),
                with(&|own| own.has_numbers && names_weight(&own.name)),
                with(&|own| own.has_numbers && !EDGE_IDS.contains(&own.name.as_str())),
            ],
        };
        match candidates.into_iter().find(|found| !found.is_empty()).unwrap_or_default()[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            ref several @ [first, ..] => {
                let cause = format!("it is not clear which is the weight among {}; ", listed(several.iter().copied()));
                Err(ambiguous(message![cause, "say so, as with ", choosing(first)]))
            }
        }
    }

    fn as_given(&self, ends: &[String; 2], weight: Option<&str>) -> Result<Option<&EdgeAttribute>, Error> {
        let found = weight.map(|name| self.attributes.iter().find(|own| own.name == name));
        if ends != &["source", "target"] || matches!(found, Some(None)) {
            let cause = format!(" must be source,target and perhaps one of [{}]", listed(self.attributes.iter()));
            return Err(inconsistent(message![Setting::Columns, cause]));
        }
        Ok(found.flatten())
    }

    fn notes(&self, weight: Option<&EdgeAttribute>, options: &ReadOptions) -> Vec<Message> {
        let mut notes = Vec::new();
        let ignored = || self.attributes.iter().filter(|own| weight.is_none_or(|weight| weight.name != own.name));
        if ignored().next().is_some() {
            notes.push(format!("ignored the edges' attributes {}", listed(ignored())).into());
        }
        if let Some(weight) = weight {
            let is_guess = options.columns.is_none() && !names_weight(&weight.name);
            if is_guess {
                let remark = format!("{} is the edges' only number; if it is no weight, pass ", shown(&weight.name));
                notes.push(message![remark, Setting::Weights.set_to("unit")].into_doubt());
            }
            if weight.count < self.edges && !options.skip_missing {
                let edges = counted(self.edges - weight.count, "edge", "edges");
                let remark =
                    format!("gave the weight 1 to {edges} with no {}, as NetworkX does; ", shown(&weight.name));
                notes.push(message![remark, Setting::SkipMissing.remedy(), " leaves them out"].into_doubt());
            }
        }
        let at_both_ends = self.ends[0].intersection(&self.ends[1]).min();
        match at_both_ends {
            // An undirected graph lists each edge whichever way round, so its sources need not be one side.
            Some(id) if options.bipartite && !self.is_directed => {
                let remark = format!(
                    "the node {} is a source and a target, and so two vertices; if it is one, drop ",
                    shown(id)
                );
                notes.push(message![remark, Setting::Bipartite].into_doubt());
            }
            _ if self.is_directed && !options.bipartite => notes.push("ignored the edges' directions".into()),
            _ => {}
        }
        notes
    }
}

fn choosing(weight: &EdgeAttribute) -> Message {
    Setting::Columns.set_to(format!("source,target,{}", weight.name.escape_debug())).into()
}

impl AttributedGraph {
    pub fn parse(&self, entries: &mut Entries<'_, impl Sink>) -> Result<(), Error> {
        (self.notation.walk)(&mut self.saved.read_from(0), &mut |item| {
            let label = |id| LabelRef::parse(self.labels.get(id).map_or(id, String::as_str));
            let (ends, attributes, line) = match item {
                Item::Edge { ends, attributes, line } => (ends, attributes, line),
                // With two sides, only an edge can tell which one a node is on.
                Item::Node { id, .. } if !self.is_two_sided => return entries.mention(label(id), label(id)),
                _ => return Ok(()),
            };
            let [u, v] = ends.map(label);
            let weight = match self.weight.as_ref().map(|name| value(attributes, name)) {
                None => 1.0,
                Some(None) => self.unstated,
                Some(Some(text)) => any_weight(text.trim().as_bytes())?,
            };
            entries.counts.records += 1;
            entries.push_any(u, v, weight, line)
        })
    }
}
