//! `show dag`: the optimiser's DAG of each basic block.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::forest::{Forest, Node, NodeKind};
use super::picture::Graph;
use super::quads;
use super::text::Text;
use super::tree::{assignment_symbol, conversion_symbol};
use crate::listing::{Code, Scope, binary_symbol, relation_symbol, unary_symbol};
use crate::program::{Role, Type, Variable};
use crate::source::Span;
use crate::tac::blocks::Blocks;
use crate::tac::dag::{Access, Bits, Dag, NodeId, Operator};

/// The blocks that compute something, under their names in the flow graph.
#[derive(Serialize)]
pub struct Dags {
    blocks: Vec<Block>,
}

#[derive(Serialize)]
struct Block {
    name: String,
    #[serde(flatten)]
    dag: Forest,
}

impl Dags {
    pub fn of(code: &Code) -> Dags {
        let (scope, own) = (&code.scope, code.rows.len());
        let quads = quads(scope.function);
        let blocks = Blocks::of(quads);
        let ranges = blocks.ids().map(|block| blocks.range(block)).take_while(|it| it.start < own);
        let mut dag = Dag::of(scope.names.program, scope.function, quads);
        let block = |(number, range): (usize, std::ops::Range<usize>)| {
            let range = range.start..range.end.min(own);
            let spans =
                quads[range.clone()].iter().filter_map(|it| Some((it.instr.result()?, it.span)));
            let spans = spans.collect();
            let first = dag.nodes.len();
            let assigned = dag.add_block(&quads[range]);
            let mut copier = Copier {
                dag: &dag,
                scope,
                forest: Forest::default(),
                copies: FxHashMap::default(),
            };
            (first..dag.nodes.len()).for_each(|node| _ = copier.copy(NodeId::new(node)));
            Block { name: format!("B{number}"), dag: copier.finish(&assigned, &spans) }
        };
        Dags {
            blocks: (1..).zip(ranges).map(block).filter(|it| !it.dag.nodes.is_empty()).collect(),
        }
    }

    fn caption<'a>(&self, block: &'a Block) -> &'a str {
        if self.blocks.len() > 1 { &block.name } else { "" }
    }

    pub fn graphs(&self) -> Vec<(&str, Graph<'_>)> {
        self.blocks.iter().map(|block| (self.caption(block), Graph::Dag(&block.dag))).collect()
    }

    pub fn print(&self, out: &mut Text) {
        for block in &self.blocks {
            if self.blocks.len() > 1 {
                out.line(format!("{}:", block.name));
            }
            block.dag.print_records(out);
        }
    }
}

struct Copier<'a> {
    dag: &'a Dag<'a>,
    scope: &'a Scope<'a>,
    forest: Forest,
    copies: FxHashMap<usize, usize>,
}

impl Copier<'_> {
    /// Nodes are copied in their order, so an operand that is new here is a leaf.
    fn copy(&mut self, id: NodeId) -> usize {
        if let Some(&copy) = self.copies.get(&id.index()) {
            return copy;
        }
        let children = self.dag.operands(id).iter().map(|&operand| self.copy(operand)).collect();
        let node = &self.dag.nodes[id];
        let kind = match node.operator {
            Operator::Variable(_) => NodeKind::Name,
            Operator::Constant(_) => NodeKind::Constant,
            _ => NodeKind::Operator,
        };
        let copy = self.forest.add(Node::new(kind, self.label(id), children, node.span));
        self.copies.insert(id.index(), copy);
        copy
    }

    /// A variable that the block assigns gets a node for that, as in the syntax tree. A temporary
    /// is only a name for a value, and is shown where the listing would be hard to follow without.
    fn finish(
        mut self,
        assigned: &[(Variable, NodeId)],
        spans: &FxHashMap<Variable, Span>,
    ) -> Forest {
        let scope = self.scope;
        let program = scope.names.program;
        let leaves =
            self.forest.nodes.iter().enumerate().filter(|(_, it)| it.kind == NodeKind::Name);
        let leaves: FxHashMap<_, _> = leaves.map(|(at, leaf)| (leaf.label.clone(), at)).collect();
        let mut temporaries = Vec::new();
        for &(variable, value) in assigned {
            let (name, value, span) =
                (scope.variable(variable), self.copy(value), spans[&variable]);
            let symbol = program.symbol(scope.function, variable);
            if symbol.role == Role::Temporary {
                temporaries.push((name, value, !symbol.name.is_empty()));
                continue;
            }
            let new_leaf = || self.forest.add(Node::new(NodeKind::Name, name, Vec::new(), span));
            let target = leaves.get(name).copied().unwrap_or_else(new_leaf);
            let symbol = assignment_symbol(program.spelling);
            self.forest.add(Node::new(NodeKind::Operator, symbol, vec![target, value], span));
        }
        let mut forest = self.forest;
        let used: FxHashSet<_> = forest.nodes.iter().flat_map(|it| it.children.clone()).collect();
        for (name, value, is_users) in temporaries {
            if is_users || !used.contains(&value) {
                forest.nodes[value].names.push(name.to_owned());
            }
        }
        forest.roots = (0..forest.nodes.len()).filter(|node| !used.contains(node)).collect();
        forest
    }

    fn label(&self, id: NodeId) -> String {
        let (scope, names, node) = (self.scope, self.scope.names, &self.dag.nodes[id]);
        let (types, spelling) = (&names.program.types, names.program.spelling);
        let access = |access| match access {
            Access::Indexed => "[]".to_owned(),
            Access::Indirect => "*".to_owned(),
            Access::Field(field) => format!(".{}", types.field(field).name),
        };
        match node.operator {
            Operator::Variable(variable) => scope.variable(variable).to_owned(),
            Operator::Constant(Bits(constant)) => names.constant(constant, node.ty),
            Operator::Binary(op) => binary_symbol(op, node.ty, spelling).to_owned(),
            Operator::Unary(op) => unary_symbol(op, spelling).to_owned(),
            Operator::Convert => {
                let from = self.dag.nodes[self.dag.operands(id)[0]].ty;
                match (types[from], types[node.ty]) {
                    (_, Type::Offset(element)) => format!("*{}", names.widths.step(types, element)),
                    (Type::Offset(element), _) => format!("/{}", names.widths.step(types, element)),
                    _ => conversion_symbol(names, from, node.ty),
                }
            }
            Operator::Compare(relation) => relation_symbol(relation, spelling).to_owned(),
            Operator::Distance => "distance".to_owned(),
            Operator::Load(place) => format!("={}", access(place)),
            Operator::Store(place) => format!("{}=", access(place)),
            Operator::Address(place) => format!("&{}", access(place)),
            Operator::AddressOfVariable(variable) => format!("&{}", scope.variable(variable)),
            Operator::New => "new".to_owned(),
            Operator::Call(function) => format!("call {}", names.function(function)),
            Operator::If { relation, sense } => {
                let keyword = if sense { "if" } else { "ifFalse" };
                let relation = relation.map(|it| format!(" {}", relation_symbol(it, spelling)));
                keyword.to_owned() + &relation.unwrap_or_default()
            }
            Operator::Switch => "switch".to_owned(),
            Operator::Return => "return".to_owned(),
        }
    }
}
