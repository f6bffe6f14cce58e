//! `show dag`: the optimiser's DAG of each basic block (the textbook, 2nd ed., sections 6.1 and
//! 8.5.1).

use std::ops::Range;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::forest::{Forest, Node, NodeKind};
use super::picture::Graph;
use super::text::Text;
use super::tree::{assignment_symbol, conversion_symbol};
use crate::base::source::Span;
use crate::flow::FlowGraph;
use crate::inspect::listing::{ListedCode, Scope, unary_symbol};
use crate::ir::quad::Quad;
use crate::ir::{Type, Variable};
use crate::middle::tac::dag::{Dag, DagOperator, Literal, LocationKind, NodeId};

/// The blocks that compute something, under their names in the flow graph.
#[derive(Serialize)]
pub struct Dags {
    blocks: Vec<BlockDag>,
}

#[derive(Serialize)]
struct BlockDag {
    name: String,
    #[serde(flatten)]
    dag: Forest,
}

impl Dags {
    pub fn of(code: &ListedCode) -> Dags {
        let (scope, own) = (&code.scope, code.rows.len());
        let quads = scope.function.quads();
        let graph = FlowGraph::of(quads);
        let ranges = graph.blocks().map(|block| graph.range(block)).take_while(|it| it.start < own);
        let mut dag = Dag::of(scope.names.program, scope.function, quads);
        let block = |(number, range): (usize, Range<usize>)| {
            let code = &quads[range.start..range.end.min(own)];
            let first = dag.nodes.len();
            let assigned = dag.add_block(code);
            let mut copier = DagCopier { dag: &dag, scope, first, forest: Forest::default() };
            copier.copy_nodes();
            copier.show_assignments(&assigned, code, graph.exit().index() > 1);
            BlockDag { name: format!("B{number}"), dag: copier.forest }
        };
        let blocks = (1..).zip(ranges).map(block);
        Dags { blocks: blocks.filter(|block| !block.dag.nodes.is_empty()).collect() }
    }

    fn caption<'a>(&self, block: &'a BlockDag) -> &'a str {
        if self.blocks.len() > 1 { &block.name } else { "" }
    }

    pub fn graphs(&self) -> Vec<(&str, Graph<'_>)> {
        self.blocks.iter().map(|block| (self.caption(block), Graph::Dag(&block.dag))).collect()
    }

    /// The nodes of each block are numbered from `first`.
    pub fn print(&self, first: usize, out: &mut Text) {
        for block in &self.blocks {
            if self.blocks.len() > 1 {
                out.line(format!("{}:", block.name));
            }
            block.dag.print_records(first, out);
        }
    }
}

struct DagCopier<'a> {
    dag: &'a Dag<'a>,
    scope: &'a Scope<'a>,
    /// The first node of the block.
    first: usize,
    forest: Forest,
}

impl DagCopier<'_> {
    fn number(&self, node: NodeId) -> usize {
        node.index() - self.first
    }

    fn copy_nodes(&mut self) {
        let mut is_root = vec![true; self.dag.nodes.len() - self.first];
        for id in (self.first..self.dag.nodes.len()).map(NodeId::new) {
            let node = &self.dag.nodes[id];
            let kind = match node.operator {
                DagOperator::Variable(_) => NodeKind::Name,
                DagOperator::Constant(_) => NodeKind::Constant,
                _ => NodeKind::Operator,
            };
            let children: Vec<_> =
                self.dag.operands(id).iter().map(|&it| self.number(it)).collect();
            children.iter().for_each(|&child| is_root[child] = false);
            self.forest.add(Node::new(kind, self.label(id), children, node.span));
        }
        self.forest.roots = (0..is_root.len()).filter(|&node| is_root[node]).collect();
    }

    /// The textbook draws one assignment as a node, as in the syntax tree. For a block of several,
    /// it writes each variable beside its last value, and marks the values that they start with.
    fn show_assignments(
        &mut self,
        assigned: &[(Variable, NodeId)],
        code: &[Quad],
        has_other_blocks: bool,
    ) {
        let (scope, program) = (self.scope, self.scope.names.program);
        let assigned = assigned.iter().map(|&(variable, value)| (variable, self.number(value)));
        // A temporary that the compiler made is shown only if it carries a value to another block.
        let shown = assigned.filter(|(variable, value)| {
            !program.symbol(scope.function, *variable).name.is_empty()
                || has_other_blocks && self.forest.roots.binary_search(value).is_ok()
        });
        let shown: Vec<_> =
            shown.map(|(variable, value)| (scope.variable(variable), value)).collect();
        let forest = &mut self.forest;
        if let ([(name, value)], [root]) = (&shown[..], &forest.roots[..])
            && value == root
        {
            let span = code
                .iter()
                .rfind(|it| it.instr.result().is_some())
                .map_or(Span::NONE, |it| it.span);
            let leaf =
                forest.nodes.iter().position(|it| it.kind == NodeKind::Name && it.label == *name);
            let leaf =
                leaf.unwrap_or_else(|| forest.add(Node::new(NodeKind::Name, *name, vec![], span)));
            let symbol = assignment_symbol(program.spelling);
            forest.roots =
                vec![forest.add(Node::new(NodeKind::Operator, symbol, vec![leaf, *value], span))];
            return;
        }
        let changed: FxHashSet<_> = shown.iter().map(|&(name, _)| name).collect();
        let leaves = forest.nodes.iter_mut().filter(|node| node.kind == NodeKind::Name);
        for leaf in leaves.filter(|leaf| changed.contains(&*leaf.label)) {
            leaf.label.push('₀');
        }
        shown.iter().for_each(|&(name, value)| forest.nodes[value].names.push(name.to_owned()));
    }

    fn label(&self, id: NodeId) -> String {
        let (scope, names, node) = (self.scope, self.scope.names, &self.dag.nodes[id]);
        let (types, spelling) = (&names.program.types, names.program.spelling);
        let access = |access| match access {
            LocationKind::Indexed => "[]".to_owned(),
            LocationKind::Indirect => "*".to_owned(),
            LocationKind::Field(field) => format!(".{}", types.field(field).name),
        };
        match node.operator {
            DagOperator::Variable(variable) => scope.variable(variable).to_owned(),
            DagOperator::Constant(Literal(constant)) => names.constant(constant, node.ty),
            DagOperator::Binary(op) => scope.binary_symbol(op, node.ty).to_owned(),
            DagOperator::Unary(op) => unary_symbol(op, spelling).to_owned(),
            DagOperator::Convert => {
                let from = self.dag.nodes[self.dag.operands(id)[0]].ty;
                match (types[from], types[node.ty]) {
                    (_, Type::Offset(element)) => format!("*{}", names.widths.step(types, element)),
                    (Type::Offset(element), _) => format!("/{}", names.widths.step(types, element)),
                    _ => conversion_symbol(names, from, node.ty),
                }
            }
            DagOperator::Compare(relation) => relation.symbol(spelling).to_owned(),
            DagOperator::Distance => "distance".to_owned(),
            DagOperator::Load(place) => format!("={}", access(place)),
            DagOperator::Store(place) => format!("{}=", access(place)),
            DagOperator::Address(place) => format!("&{}", access(place)),
            DagOperator::AddressOfVariable(variable) => format!("&{}", scope.variable(variable)),
            DagOperator::Operator(word) | DagOperator::Command(word) => {
                names.function(word).to_owned()
            }
            DagOperator::New => "new".to_owned(),
            DagOperator::Call(function) => format!("call {}", names.function(function)),
            DagOperator::If { relation, sense } => {
                let keyword = if sense { "if" } else { "ifFalse" };
                let relation = relation.map(|it| format!(" {}", it.symbol(spelling)));
                keyword.to_owned() + &relation.unwrap_or_default()
            }
            DagOperator::Switch => "switch".to_owned(),
            DagOperator::Return => "return".to_owned(),
        }
    }
}
